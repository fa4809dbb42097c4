name: hand-wrist-20
title: Twenty hand and wrist gestures
description: Twenty finger, wrist and everyday gestures, ten times each, for an eight-channel armband.
montage:
  muscles: [EMG 1, EMG 2, EMG 3, EMG 4, EMG 5, EMG 6, EMG 7, EMG 8]
  rate: 1000
  # The cnn-rnn paper measures no angles: these are our choice.
  joints: [pronation, wrist_flexion, wrist_deviation, thumb_opposition, index_mcp, middle_mcp, ring_mcp, little_mcp]
  joint_rate: 100
repetitions: 10
grouping: blocks
order: fixed
# The paper rests 5 minutes between gestures. We chose 30 s, so that a session fits in half an hour.
rest: {between_trials: 0s, between_groups: 30s}
phases:
  - {name: hold, duration: 3s, train: true}
  - {name: relax, duration: 3s}
movements:
  # The fifteen gestures that the paper names in its results. Their order and angles are our choice.
  - name: rest
    title: Rest
    instruction: Let your hand and arm relax.
    pose: {}
  - name: thumb-up
    title: Thumb up
    instruction: Make a fist with your thumb up.
    pose:
      {thumb_abduction: 35, thumb_opposition: -30, thumb_mcp: -15, thumb_ip: -25,
       index_mcp: 60, index_pip: 70, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: two-fingers
    title: Two fingers
    instruction: Straighten your index and middle fingers.
    pose:
      {thumb_abduction: 40, thumb_opposition: 58, thumb_mcp: 38, thumb_ip: 47,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 14}
  - name: four-fingers
    title: Four fingers
    instruction: Straighten four fingers and fold your thumb in.
    pose:
      {thumb_abduction: 34, thumb_opposition: 68, thumb_mcp: 56, thumb_ip: 53,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: 8}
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
  - name: claw
    title: Five-finger grab
    instruction: Spread your fingers and curl them like a claw.
    pose:
      {thumb_abduction: 25, thumb_opposition: 10, thumb_mcp: 10, thumb_ip: 45,
       index_mcp: -30, index_pip: 40, middle_mcp: -30, middle_pip: 40,
       ring_mcp: -30, ring_pip: 40, little_mcp: -30, little_pip: 40, finger_spread: 14}
  - name: thumb-adduction
    title: Thumb adduction
    instruction: Press your thumb against the side of your index finger.
    pose:
      {thumb_abduction: 5, thumb_opposition: -2, thumb_mcp: 7, thumb_ip: 18,
       index_mcp: 30, index_pip: 45, middle_mcp: 30, middle_pip: 45,
       ring_mcp: 30, ring_pip: 45, little_mcp: 30, little_pip: 45, finger_spread: 0}
  - name: index-pinch
    title: Index pinch
    instruction: Touch your index fingertip to your thumb.
    pose:
      {thumb_abduction: 12, thumb_opposition: 30, thumb_mcp: -1, thumb_ip: 6,
       index_mcp: 31, index_pip: 4, middle_mcp: -28, middle_pip: -25,
       ring_mcp: -28, ring_pip: -25, little_mcp: -28, little_pip: -25, finger_spread: 12}
  - name: three-finger-pinch
    title: Three-finger pinch
    instruction: Touch two fingertips to your thumb.
    pose:
      {thumb_abduction: 15, thumb_opposition: 47, thumb_mcp: 0, thumb_ip: -6,
       index_mcp: 30, index_pip: 11, middle_mcp: 40, middle_pip: 21,
       ring_mcp: -28, ring_pip: -25, little_mcp: -28, little_pip: -25, finger_spread: 3}
  - name: four-finger-pinch
    title: Four-finger pinch
    instruction: Touch three fingertips to your thumb.
    pose:
      {thumb_abduction: 13, thumb_opposition: 59, thumb_mcp: -2, thumb_ip: -4,
       index_mcp: 37, index_pip: 13, middle_mcp: 30, middle_pip: 11,
       ring_mcp: 36, ring_pip: 14, little_mcp: -28, little_pip: -25, finger_spread: -10}
  - name: five-finger-pinch
    title: Five-finger pinch
    instruction: Bring all your fingertips to your thumb.
    pose:
      {thumb_abduction: 11, thumb_opposition: 64, thumb_mcp: -3, thumb_ip: -10,
       index_mcp: 34, index_pip: 15, middle_mcp: 34, middle_pip: 6,
       ring_mcp: 37, ring_pip: 5, little_mcp: 36, little_pip: -2, finger_spread: -10}
  - name: wrist-flexion
    title: Wrist flexion
    instruction: Bend your wrist toward your palm.
    pose: {wrist_flexion: 60}
  - name: wrist-extension
    title: Wrist extension
    instruction: Bend your wrist back.
    pose: {wrist_flexion: -60}
  - name: supination
    title: Supination
    instruction: Turn your palm up.
    pose: {pronation: -80}
  # Our five additions, which complete the twenty.
  - name: pronation
    title: Pronation
    instruction: Turn your palm down.
    pose: {pronation: 80}
  - name: radial-deviation
    title: Radial deviation
    instruction: Tilt your hand toward your thumb.
    pose: {wrist_deviation: 25}
  - name: ulnar-deviation
    title: Ulnar deviation
    instruction: Tilt your hand toward your little finger.
    pose: {wrist_deviation: -35}
  - name: point
    title: Point
    instruction: Point with your index finger.
    pose:
      {thumb_abduction: 35, thumb_opposition: 44, thumb_mcp: 35, thumb_ip: 48,
       index_mcp: -25, index_pip: -30, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: thumb-and-two-fingers
    title: Thumb and two fingers
    instruction: Straighten your thumb, index and middle fingers.
    pose:
      {thumb_abduction: 25, thumb_opposition: -30, thumb_mcp: -15, thumb_ip: -20,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 10}
