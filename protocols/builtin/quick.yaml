name: quick
title: Quick tour
description: Rest and four hand movements, three times each. It takes about a minute and is enough to train a first decoder.
montage:
  muscles: [EMG 1, EMG 2, EMG 3, EMG 4, EMG 5, EMG 6, EMG 7, EMG 8]
  rate: 1000
  joints: [wrist_flexion, middle_mcp]
  joint_rate: 100
repetitions: 3
grouping: rounds
order: fixed
rest: {between_trials: 0s, between_groups: 0s}
phases:
  - {name: relax, duration: 1s}
  - {name: reach, duration: 0.6s}
  - {name: hold, duration: 2s, train: true}
  - {name: return, duration: 0.6s}
movements:
  - name: rest
    title: Rest
    instruction: Let your hand and arm relax.
    pose: {}
  - name: hand-close
    title: Close hand
    instruction: Make a fist.
    pose:
      {thumb_abduction: 33, thumb_opposition: 37, thumb_mcp: 34, thumb_ip: 47,
       index_mcp: 60, index_pip: 70, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: hand-open
    title: Open hand
    instruction: Open your hand and spread your fingers.
    pose:
      {thumb_abduction: 25, thumb_opposition: -30, thumb_mcp: -15, thumb_ip: -20,
       index_mcp: -30, index_pip: -30, middle_mcp: -30, middle_pip: -30,
       ring_mcp: -30, ring_pip: -30, little_mcp: -30, little_pip: -30, finger_spread: 12}
  - name: wrist-flexion
    title: Wrist flexion
    instruction: Bend your wrist toward your palm.
    pose: {wrist_flexion: 60}
  - name: wrist-extension
    title: Wrist extension
    instruction: Bend your wrist back.
    pose: {wrist_flexion: -60}
