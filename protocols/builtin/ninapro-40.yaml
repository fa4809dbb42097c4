name: ninapro-40
title: Ninapro's forty movements
description: The eight hand postures, nine wrist movements and twenty-three grasps of Ninapro DB2, six times each.
montage:
  # Eight electrodes evenly spaced around the forearm, then four on named muscles.
  muscles:
    - EMG 1
    - EMG 2
    - EMG 3
    - EMG 4
    - EMG 5
    - EMG 6
    - EMG 7
    - EMG 8
    - Flexor digitorum superficialis
    - Extensor digitorum
    - Biceps brachii
    - Triceps brachii
  rate: 2000
  # The smapen paper estimates twelve MCP, PIP and wrist angles without listing them: this list is our reading.
  joints:
    [thumb_mcp, thumb_ip, index_mcp, index_pip, middle_mcp, middle_pip, ring_mcp, ring_pip,
     little_mcp, little_pip, wrist_flexion, wrist_deviation]
  joint_rate: 20
repetitions: 6
grouping: blocks
order: fixed
# The paper gives no pause between movements and no target angles: both are our choice.
rest: {between_trials: 0s, between_groups: 5s}
phases:
  - {name: hold, duration: 5s, train: true}
  - {name: relax, duration: 3s, train: true}
movements:
  # Hand postures.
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
  - name: thumb-and-two-fingers
    title: Thumb and two fingers
    instruction: Straighten your thumb, index and middle fingers.
    pose:
      {thumb_abduction: 25, thumb_opposition: -30, thumb_mcp: -15, thumb_ip: -20,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 10}
  - name: thumb-to-little-finger
    title: Thumb across palm
    instruction: Touch the base of your little finger with your thumb.
    pose:
      {thumb_abduction: 37, thumb_opposition: 90, thumb_mcp: 50, thumb_ip: 32,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: 0}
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
  - name: point
    title: Point
    instruction: Point with your index finger.
    pose:
      {thumb_abduction: 35, thumb_opposition: 44, thumb_mcp: 35, thumb_ip: 48,
       index_mcp: -25, index_pip: -30, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: flat-hand
    title: Flat hand
    instruction: Straighten your fingers and press them together.
    pose:
      {thumb_abduction: -2, thumb_opposition: -32, thumb_mcp: 16, thumb_ip: -5,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: -4}
  # Wrist movements. The first two turn about the middle finger.
  - name: supination
    title: Supination
    instruction: Turn your palm up.
    pose: {pronation: -80}
  - name: pronation
    title: Pronation
    instruction: Turn your palm down.
    pose: {pronation: 80}
  - name: supination-little-finger
    title: Supination about the little finger
    instruction: Turn your palm up, rolling it around your little finger.
    pose:
      {pronation: -80, wrist_deviation: 13,
       thumb_abduction: -2, thumb_opposition: -32, thumb_mcp: 16, thumb_ip: -5,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: -4}
  - name: pronation-little-finger
    title: Pronation about the little finger
    instruction: Turn your palm down, rolling it around your little finger.
    pose:
      {pronation: 80, wrist_deviation: 13,
       thumb_abduction: -2, thumb_opposition: -32, thumb_mcp: 16, thumb_ip: -5,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: -4}
  - name: wrist-flexion
    title: Wrist flexion
    instruction: Bend your wrist toward your palm.
    pose: {wrist_flexion: 60}
  - name: wrist-extension
    title: Wrist extension
    instruction: Bend your wrist back.
    pose: {wrist_flexion: -60}
  - name: radial-deviation
    title: Radial deviation
    instruction: Tilt your hand toward your thumb.
    pose: {wrist_deviation: 25}
  - name: ulnar-deviation
    title: Ulnar deviation
    instruction: Tilt your hand toward your little finger.
    pose: {wrist_deviation: -35}
  - name: fist-extension
    title: Wrist extension with a fist
    instruction: Make a fist and bend your wrist back.
    pose:
      {wrist_flexion: -55,
       thumb_abduction: 33, thumb_opposition: 37, thumb_mcp: 34, thumb_ip: 47,
       index_mcp: 60, index_pip: 70, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  # Grasps and functional movements. Each pose is our reading of the name, fitted to its prop.
  - name: large-diameter
    title: Large-diameter grasp
    instruction: Wrap your hand around the bottle.
    pose:
      {thumb_abduction: 37, thumb_opposition: 65, thumb_mcp: 6, thumb_ip: 16,
       index_mcp: 10, index_pip: 19, middle_mcp: 18, middle_pip: 20,
       ring_mcp: 10, ring_pip: 19, little_mcp: -6, little_pip: 12, finger_spread: 0}
    prop: bottle
  - name: small-diameter
    title: Small-diameter grasp
    instruction: Close your fist around the bar.
    pose:
      {thumb_abduction: 29, thumb_opposition: 34, thumb_mcp: 27, thumb_ip: 39,
       index_mcp: 38, index_pip: 55, middle_mcp: 52, middle_pip: 57,
       ring_mcp: 50, ring_pip: 54, little_mcp: 37, little_pip: 44, finger_spread: 0}
    prop: bar
  - name: fixed-hook
    title: Fixed hook grasp
    instruction: Hook your fingers through the handle, thumb out.
    pose:
      {thumb_abduction: 25, thumb_opposition: -25, thumb_mcp: -10, thumb_ip: -15,
       index_mcp: -9, index_pip: 57, middle_mcp: 4, middle_pip: 69,
       ring_mcp: 0, ring_pip: 65, little_mcp: -13, little_pip: 43, finger_spread: 0}
    prop: handle
  - name: index-extension
    title: Index finger extension grasp
    instruction: Hold the knife with your index finger along its back.
    pose:
      {pronation: 70,
       thumb_abduction: 6, thumb_opposition: 34, thumb_mcp: 14, thumb_ip: -7,
       index_mcp: -9, index_pip: -23, middle_mcp: 8, middle_pip: 56,
       ring_mcp: 64, ring_pip: 43, little_mcp: 74, little_pip: 55, finger_spread: 10}
    prop: knife
  - name: medium-wrap
    title: Medium wrap
    instruction: Wrap your fingers and thumb around the tube.
    pose:
      {thumb_abduction: 31, thumb_opposition: 21, thumb_mcp: 16, thumb_ip: 36,
       index_mcp: 28, index_pip: 32, middle_mcp: 35, middle_pip: 34,
       ring_mcp: 28, ring_pip: 33, little_mcp: 9, little_pip: 26, finger_spread: -1}
    prop: cylinder
  - name: ring-grasp
    title: Ring grasp
    instruction: Circle the tube with your thumb and index finger only.
    pose:
      {thumb_abduction: 27, thumb_opposition: 51, thumb_mcp: 17, thumb_ip: 29,
       index_mcp: 28, index_pip: 33, middle_mcp: -15, middle_pip: -20,
       ring_mcp: -15, ring_pip: -20, little_mcp: -15, little_pip: -20, finger_spread: 6}
    prop: cylinder
  - name: prismatic-four-fingers
    title: Prismatic four-finger grasp
    instruction: Hold the pencil between your thumb and four fingertips.
    pose:
      {thumb_abduction: 5, thumb_opposition: 73, thumb_mcp: -16, thumb_ip: -23,
       index_mcp: 29, index_pip: 1, middle_mcp: 30, middle_pip: 16,
       ring_mcp: 31, ring_pip: 13, little_mcp: 29, little_pip: 34, finger_spread: -2}
    prop: pencil
  - name: stick
    title: Stick grasp
    instruction: Grip the stick with your thumb along it.
    pose:
      {thumb_abduction: 5, thumb_opposition: 11, thumb_mcp: 2, thumb_ip: -20,
       index_mcp: 19, index_pip: 57, middle_mcp: 48, middle_pip: 63,
       ring_mcp: 59, ring_pip: 59, little_mcp: 60, little_pip: 46, finger_spread: -1}
    prop: stick
  - name: writing-tripod
    title: Writing tripod
    instruction: Hold the pen as if to write.
    pose:
      {thumb_abduction: 13, thumb_opposition: 36, thumb_mcp: 15, thumb_ip: 32,
       index_mcp: 26, index_pip: 5, middle_mcp: 20, middle_pip: 29,
       ring_mcp: 45, ring_pip: 45, little_mcp: 50, little_pip: 50, finger_spread: 1}
    prop: pen
  - name: power-sphere
    title: Power sphere grasp
    instruction: Hold the ball in your palm with all your fingers.
    pose:
      {thumb_abduction: 39, thumb_opposition: 62, thumb_mcp: 5, thumb_ip: 15,
       index_mcp: 22, index_pip: 18, middle_mcp: 10, middle_pip: 18,
       ring_mcp: 7, ring_pip: 17, little_mcp: 16, little_pip: 17, finger_spread: 9}
    prop: sphere
  - name: three-finger-sphere
    title: Three-finger sphere grasp
    instruction: Hold the ball with your thumb and two fingers.
    pose:
      {thumb_abduction: 34, thumb_opposition: 43, thumb_mcp: 8, thumb_ip: 19,
       index_mcp: 13, index_pip: 21, middle_mcp: 8, middle_pip: 16,
       ring_mcp: -22, ring_pip: -25, little_mcp: -22, little_pip: -25, finger_spread: 9}
    prop: ball
  - name: precision-sphere
    title: Precision sphere grasp
    instruction: Hold the ball with all five fingertips.
    pose:
      {thumb_abduction: 21, thumb_opposition: 40, thumb_mcp: 0, thumb_ip: -4,
       index_mcp: 15, index_pip: 6, middle_mcp: 17, middle_pip: 5,
       ring_mcp: 19, ring_pip: 0, little_mcp: 22, little_pip: 7, finger_spread: -6}
    prop: ball
  - name: tripod
    title: Tripod grasp
    instruction: Hold the small ball with your thumb and two fingertips.
    pose:
      {thumb_abduction: 14, thumb_opposition: 33, thumb_mcp: -3, thumb_ip: -19,
       index_mcp: 15, index_pip: 4, middle_mcp: 22, middle_pip: 12,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 1}
    prop: marble
  - name: prismatic-pinch
    title: Prismatic pinch
    instruction: Hold the coin between the pads of your thumb and index finger.
    pose:
      {thumb_abduction: 6, thumb_opposition: 39, thumb_mcp: -12, thumb_ip: -25,
       index_mcp: 37, index_pip: -21, middle_mcp: 61, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: -3}
    prop: coin
  - name: tip-pinch
    title: Tip pinch
    instruction: Pick up the bead with the tips of your thumb and index finger.
    pose:
      {thumb_abduction: 23, thumb_opposition: 30, thumb_mcp: 12, thumb_ip: 34,
       index_mcp: 3, index_pip: 35, middle_mcp: -15, middle_pip: -20,
       ring_mcp: -15, ring_pip: -20, little_mcp: -15, little_pip: -20, finger_spread: 0}
    prop: bead
  - name: quadpod
    title: Quadpod grasp
    instruction: Hold the small ball with your thumb and three fingertips.
    pose:
      {thumb_abduction: 11, thumb_opposition: 36, thumb_mcp: -12, thumb_ip: -15,
       index_mcp: 17, index_pip: 0, middle_mcp: 25, middle_pip: 9,
       ring_mcp: 23, ring_pip: 22, little_mcp: -20, little_pip: -25, finger_spread: -10}
    prop: marble
  - name: lateral
    title: Lateral grasp
    instruction: Hold the card between your thumb and the side of your index finger.
    pose:
      {thumb_abduction: 8, thumb_opposition: 4, thumb_mcp: 7, thumb_ip: 7,
       index_mcp: 29, index_pip: 44, middle_mcp: 30, middle_pip: 45,
       ring_mcp: 30, ring_pip: 45, little_mcp: 30, little_pip: 45, finger_spread: 1}
    prop: card
  - name: parallel-extension
    title: Parallel extension grasp
    instruction: Hold the book between straight fingers and your thumb.
    pose:
      {thumb_abduction: 10, thumb_opposition: 23, thumb_mcp: -12, thumb_ip: -13,
       index_mcp: 39, index_pip: -28, middle_mcp: 40, middle_pip: -27,
       ring_mcp: 37, ring_pip: -27, little_mcp: 27, little_pip: -21, finger_spread: 0}
    prop: book
  - name: extension-type
    title: Extension-type grasp
    instruction: Hold the plate by its rim, thumb on top.
    pose:
      {pronation: -75, wrist_flexion: -35,
       thumb_abduction: 6, thumb_opposition: 65, thumb_mcp: 0, thumb_ip: -13,
       index_mcp: 24, index_pip: -23, middle_mcp: 23, middle_pip: -19,
       ring_mcp: 25, ring_pip: -26, little_mcp: 16, little_pip: -15, finger_spread: 4}
    prop: plate
  - name: power-disc
    title: Power disc grasp
    instruction: Grip the disc by its rim with all your fingers.
    pose:
      {thumb_abduction: 21, thumb_opposition: 1, thumb_mcp: 10, thumb_ip: 26,
       index_mcp: -11, index_pip: 30, middle_mcp: -15, middle_pip: 26,
       ring_mcp: -14, ring_pip: 24, little_mcp: -8, little_pip: 29, finger_spread: 14}
    prop: disc
  - name: open-bottle
    title: Open a bottle
    instruction: Twist the cap with your thumb and two fingers.
    pose:
      {pronation: 75, wrist_flexion: 20,
       thumb_abduction: 15, thumb_opposition: 42, thumb_mcp: -4, thumb_ip: -23,
       index_mcp: 23, index_pip: -1, middle_mcp: 28, middle_pip: -1,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 2}
    prop: bottle-cap
  - name: turn-screw
    title: Turn a screw
    instruction: Grip the screwdriver and turn it.
    pose:
      {pronation: 35, wrist_deviation: -25,
       thumb_abduction: 7, thumb_opposition: -7, thumb_mcp: 1, thumb_ip: -28,
       index_mcp: 17, index_pip: 51, middle_mcp: 44, middle_pip: 56,
       ring_mcp: 57, ring_pip: 51, little_mcp: 57, little_pip: 40, finger_spread: -1}
    prop: screwdriver
  - name: cut
    title: Cut
    instruction: Press the knife down with your index finger along its back.
    pose:
      {elbow_flexion: -20, pronation: 70,
       thumb_abduction: 6, thumb_opposition: 34, thumb_mcp: 14, thumb_ip: -7,
       index_mcp: -9, index_pip: -23, middle_mcp: 8, middle_pip: 56,
       ring_mcp: 64, ring_pip: 43, little_mcp: 74, little_pip: 55, finger_spread: 10}
    prop: knife
