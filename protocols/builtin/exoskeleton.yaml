name: exoskeleton
title: Exoskeleton intent
description: Standing up, sitting down, climbing and walking on crutches, predicted from the arms' preparation posture.
montage:
  # The mcsnet paper names the first three muscles of each side. Triceps and the two forearm muscles are our choice.
  # Keep both sides in the same order: the network pairs each channel with the one six places on.
  muscles:
    - Left anterior deltoid
    - Left biceps brachii
    - Left upper trapezius
    - Left triceps brachii
    - Left flexor carpi radialis
    - Left extensor carpi ulnaris
    - Right anterior deltoid
    - Right biceps brachii
    - Right upper trapezius
    - Right triceps brachii
    - Right flexor carpi radialis
    - Right extensor carpi ulnaris
  rate: 1500
  # The paper measures no angles: these, the postures and the rests are our choice.
  joints: [shoulder_flexion, elbow_flexion, trunk_flexion, hip_flexion, knee_flexion]
  joint_rate: 100
repetitions: 10
grouping: blocks
order: fixed
rest: {between_trials: 5s, between_groups: 30s}
phases:
  - {name: prepare, duration: 2s, train: true}
  - {name: reach, duration: 6s, say: Move}
movements:
  - name: stand
    title: Stand up
    instruction: Lean forward on your crutches, then stand up.
    preparation:
      {trunk_flexion: 35, shoulder_flexion: -15, elbow_flexion: -5,
       hip_flexion: 88, knee_flexion: 95, left_hip_flexion: 88, left_knee_flexion: 95}
    pose:
      {trunk_flexion: 0, shoulder_flexion: 5, elbow_flexion: -55,
       hip_flexion: 0, knee_flexion: 0, left_hip_flexion: 0, left_knee_flexion: 0}
    prop: chair-and-crutches
  - name: sit
    title: Sit down
    instruction: Set your crutches behind you, then sit down.
    preparation:
      {trunk_flexion: 18, shoulder_flexion: -15, elbow_flexion: -60,
       hip_flexion: 8, knee_flexion: 10, left_hip_flexion: 8, left_knee_flexion: 10}
    pose:
      {trunk_flexion: 5, shoulder_flexion: -20, elbow_flexion: -25,
       hip_flexion: 88, knee_flexion: 88, left_hip_flexion: 88, left_knee_flexion: 88}
    prop: chair-and-crutches
  - name: stairs
    title: Climb a stair
    instruction: Set your crutches on the step, then step up.
    preparation:
      {trunk_flexion: 10, shoulder_flexion: 15, elbow_flexion: -55,
       hip_flexion: 18, knee_flexion: 62, left_hip_flexion: 0, left_knee_flexion: 0}
    pose:
      {trunk_flexion: 15, shoulder_flexion: 5, elbow_flexion: -40,
       hip_flexion: 58, knee_flexion: 62, left_hip_flexion: -5, left_knee_flexion: 3}
    prop: stairs-and-crutches
  - name: walk
    title: Walk
    instruction: Set your crutches ahead of you, then take a step.
    preparation:
      {trunk_flexion: 15, shoulder_flexion: 45, elbow_flexion: -75,
       hip_flexion: 5, knee_flexion: 3, left_hip_flexion: -5, left_knee_flexion: 3}
    pose:
      {trunk_flexion: 5, shoulder_flexion: 10, elbow_flexion: -60,
       hip_flexion: 25, knee_flexion: 8, left_hip_flexion: -15, left_knee_flexion: 15}
    prop: crutches
    repetitions: 20
