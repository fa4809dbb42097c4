name: upper-limb
title: Upper-limb tracking
description: Nine elbow, wrist and forearm movements that follow a target cross, for decoding joint angles.
montage:
  muscles:
    - Biceps brachii
    - Brachioradialis
    - Flexor carpi radialis
    - Flexor carpi ulnaris
    - Triceps brachii
    - Extensor carpi ulnaris
    - Extensor digitorum
  rate: 1500
  joints: [elbow_flexion, wrist_flexion, pronation]
  joint_rate: 100
tracking: [pronation, wrist_flexion, elbow_flexion] # The first joint is x; the others add up to y.
repetitions: 5
grouping: blocks
order: fixed
# The akfs paper asks only for "enough rest". That length and the target angles are our choice.
rest: {between_trials: 0s, between_groups: 10s}
phases:
  - {name: relax, duration: 3s, train: true}
  - {name: reach, duration: 3s, train: true}
  - {name: hold, duration: 3s, train: true}
  - {name: return, duration: 3s, train: true}
movements:
  - name: elbow-flexion
    title: Elbow flexion
    instruction: Bend your elbow to raise your hand.
    pose: {elbow_flexion: 50}
  - name: wrist-flexion
    title: Wrist flexion
    instruction: Bend your wrist toward your palm.
    pose: {wrist_flexion: 60}
  - name: wrist-extension
    title: Wrist extension
    instruction: Bend your wrist back.
    pose: {wrist_flexion: -60}
  - name: pronation
    title: Pronation
    instruction: Turn your palm down.
    pose: {pronation: 80}
  - name: supination
    title: Supination
    instruction: Turn your palm up.
    pose: {pronation: -80}
  - name: flexion-pronation
    title: Wrist flexion and pronation
    instruction: Turn your palm down and bend your wrist toward your palm.
    pose: {wrist_flexion: 50, pronation: 70}
  - name: flexion-supination
    title: Wrist flexion and supination
    instruction: Turn your palm up and bend your wrist toward your palm.
    pose: {wrist_flexion: 50, pronation: -70}
  - name: extension-pronation
    title: Wrist extension and pronation
    instruction: Turn your palm down and bend your wrist back.
    pose: {wrist_flexion: -50, pronation: 70}
  - name: extension-supination
    title: Wrist extension and supination
    instruction: Turn your palm up and bend your wrist back.
    pose: {wrist_flexion: -50, pronation: -70}
