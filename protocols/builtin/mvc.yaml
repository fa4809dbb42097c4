name: mvc
title: Maximum voluntary contraction
description: Three all-out efforts against a fixed resistance for each upper-limb muscle, to normalise its amplitude.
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
  joints: [elbow_flexion, pronation, wrist_flexion, wrist_deviation, middle_mcp]
  joint_rate: 100
repetitions: 3
grouping: blocks
order: fixed
# No paper specifies this protocol. The rests are long because fatigue lowers the maximum.
rest: {between_trials: 60s, between_groups: 60s}
phases:
  - {name: relax, duration: 3s, train: true}
  - {name: reach, duration: 2s, say: Build up}
  - {name: hold, duration: 3s, train: true, say: Push hard}
  - {name: return, duration: 2s, say: Let go}
movements:
  - name: resisted-elbow-flexion
    title: Resisted elbow flexion
    instruction: Palm up, pull up against the resistance as hard as you can.
    pose: {elbow_flexion: 20, pronation: -80}
    prop: resistance
    effort: 1
    muscle: Biceps brachii
  - name: resisted-hammer-curl
    title: Resisted hammer curl
    instruction: Thumb up, pull up against the resistance as hard as you can.
    pose: {elbow_flexion: 20}
    prop: resistance
    effort: 1
    muscle: Brachioradialis
  - name: resisted-radial-flexion
    title: Resisted radial flexion
    instruction: Bend your wrist toward your palm and thumb as hard as you can.
    pose: {wrist_flexion: 35, wrist_deviation: 25}
    prop: resistance
    effort: 1
    muscle: Flexor carpi radialis
  - name: resisted-ulnar-flexion
    title: Resisted ulnar flexion
    instruction: Bend your wrist toward your palm and little finger as hard as you can.
    pose: {wrist_flexion: 35, wrist_deviation: -25}
    prop: resistance
    effort: 1
    muscle: Flexor carpi ulnaris
  - name: resisted-elbow-extension
    title: Resisted elbow extension
    instruction: Push down against the resistance as hard as you can.
    pose: {elbow_flexion: -25}
    prop: resistance
    effort: 1
    muscle: Triceps brachii
  - name: resisted-ulnar-extension
    title: Resisted ulnar extension
    instruction: Bend your wrist back and toward your little finger as hard as you can.
    pose: {wrist_flexion: -35, wrist_deviation: -25}
    prop: resistance
    effort: 1
    muscle: Extensor carpi ulnaris
  - name: resisted-finger-extension
    title: Resisted finger extension
    instruction: Straighten your fingers against the resistance as hard as you can.
    pose:
      {thumb_abduction: 20, thumb_opposition: -25,
       index_mcp: -35, index_pip: -30, middle_mcp: -35, middle_pip: -30,
       ring_mcp: -35, ring_pip: -30, little_mcp: -35, little_pip: -30}
    prop: resistance
    effort: 1
    muscle: Extensor digitorum
