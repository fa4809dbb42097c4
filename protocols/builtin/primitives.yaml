name: primitives
title: Action primitives
description: Ten basic hand, wrist and arm movements in one unbroken sequence, thirty times.
montage:
  muscles: [EMG 1, EMG 2, EMG 3, EMG 4, EMG 5, EMG 6, EMG 7, EMG 8]
  rate: 1000 # The paper gives no rate and measures no angles: these are our choice.
  joints: [shoulder_flexion, elbow_flexion, pronation, wrist_flexion, wrist_deviation, middle_mcp]
  joint_rate: 100
repetitions: 30
grouping: rounds
order: fixed
rest: {between_trials: 0s, between_groups: 60s}
phases:
  - {name: hold, duration: 3s, train: true}
# Table 3 of the convlstm paper, read for a right hand held palm down: wrist raising and lowering are extension and
# flexion, left and right bending are radial and ulnar deviation, and clockwise rotation is supination.
movements:
  - name: hand-open
    title: Open hand
    instruction: Open your hand and spread your fingers.
    pose:
      {thumb_abduction: 25, thumb_opposition: -30, thumb_mcp: -15, thumb_ip: -20,
       index_mcp: -30, index_pip: -30, middle_mcp: -30, middle_pip: -30,
       ring_mcp: -30, ring_pip: -30, little_mcp: -30, little_pip: -30, finger_spread: 12}
  - name: hand-close
    title: Close hand
    instruction: Make a fist.
    pose:
      {thumb_abduction: 33, thumb_opposition: 37, thumb_mcp: 34, thumb_ip: 47,
       index_mcp: 60, index_pip: 70, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: wrist-extension
    title: Wrist extension
    instruction: Bend your wrist back.
    pose: {wrist_flexion: -60}
  - name: wrist-flexion
    title: Wrist flexion
    instruction: Bend your wrist toward your palm.
    pose: {wrist_flexion: 60}
  - name: radial-deviation
    title: Radial deviation
    instruction: Tilt your hand toward your thumb.
    pose: {wrist_deviation: 25}
  - name: ulnar-deviation
    title: Ulnar deviation
    instruction: Tilt your hand toward your little finger.
    pose: {wrist_deviation: -35}
  - name: pronation
    title: Pronation
    instruction: Turn your palm down.
    pose: {pronation: 80}
  - name: supination
    title: Supination
    instruction: Turn your palm up.
    pose: {pronation: -80}
  - name: arm-raising
    title: Raise arm
    instruction: Raise your arm.
    pose: {shoulder_flexion: 35, elbow_flexion: 30}
  - name: arm-lowering
    title: Lower arm
    instruction: Lower your arm.
    pose: {shoulder_flexion: 0, elbow_flexion: -35}
