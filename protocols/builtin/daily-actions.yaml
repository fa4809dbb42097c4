name: daily-actions
title: Daily actions
description: Bouncing a ball, waving and drinking, each cued as a chain of action primitives, ten times.
montage:
  muscles: [EMG 1, EMG 2, EMG 3, EMG 4, EMG 5, EMG 6, EMG 7, EMG 8]
  rate: 1000 # The paper gives no rate and measures no angles: these are our choice.
  joints: [shoulder_flexion, elbow_flexion, pronation, wrist_flexion, wrist_deviation, middle_mcp]
  joint_rate: 100
repetitions: 10
grouping: blocks
order: fixed
# The convlstm paper rests 5 to 10 minutes between actions. We chose one minute.
rest: {between_trials: 5s, between_groups: 60s}
phases:
  - {name: hold, duration: 3s, train: true}
# Names and poses match the primitives protocol, so that a decoder trained there can be fine-tuned here.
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
# A joint keeps its angle until a later step names it.
actions:
  - name: ball-bouncing
    title: Ball bouncing
    instruction: Open your hand and bounce a ball from the wrist.
    steps: [hand-open, wrist-extension, wrist-flexion]
  - name: hand-waving
    title: Hand waving
    instruction: Raise your open hand and wave.
    steps: [hand-open, arm-raising, radial-deviation, ulnar-deviation]
  - name: water-drinking
    title: Water drinking
    instruction: Take a cup, raise it, lower it and let go.
    steps: [hand-open, supination, hand-close, arm-raising, arm-lowering, hand-open]
