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
      {thumb_abduction: 5, thumb_opposition: 45, thumb_mcp: 35, thumb_ip: 45,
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
      {thumb_abduction: -10, thumb_opposition: 80, thumb_mcp: 40, thumb_ip: 30,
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
      {thumb_abduction: 5, thumb_opposition: 30, thumb_mcp: 30, thumb_ip: 45,
       index_mcp: 60, index_pip: 70, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: point
    title: Point
    instruction: Point with your index finger.
    pose:
      {thumb_abduction: 5, thumb_opposition: 30, thumb_mcp: 30, thumb_ip: 45,
       index_mcp: -25, index_pip: -30, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  - name: flat-hand
    title: Flat hand
    instruction: Straighten your fingers and press them together.
    pose:
      {thumb_abduction: -18, thumb_opposition: -25, thumb_mcp: -10, thumb_ip: -10,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: -5}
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
      {pronation: -80, wrist_deviation: 15,
       thumb_abduction: -18, thumb_opposition: -25, thumb_mcp: -10, thumb_ip: -10,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: -5}
  - name: pronation-little-finger
    title: Pronation about the little finger
    instruction: Turn your palm down, rolling it around your little finger.
    pose:
      {pronation: 80, wrist_deviation: 15,
       thumb_abduction: -18, thumb_opposition: -25, thumb_mcp: -10, thumb_ip: -10,
       index_mcp: -25, index_pip: -30, middle_mcp: -25, middle_pip: -30,
       ring_mcp: -25, ring_pip: -30, little_mcp: -25, little_pip: -30, finger_spread: -5}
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
       thumb_abduction: 5, thumb_opposition: 30, thumb_mcp: 30, thumb_ip: 45,
       index_mcp: 60, index_pip: 70, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
  # Grasps and functional movements. Each pose is fitted to its prop.
  - name: large-diameter
    title: Large-diameter grasp
    instruction: Wrap your hand around the bottle.
    pose:
      {thumb_abduction: 20, thumb_opposition: 55, thumb_mcp: 10, thumb_ip: 15,
       index_mcp: 5, index_pip: 15, middle_mcp: 5, middle_pip: 15,
       ring_mcp: 5, ring_pip: 15, little_mcp: 5, little_pip: 15, finger_spread: 0}
    prop: bottle
  - name: small-diameter
    title: Small-diameter grasp
    instruction: Close your fist around the bar.
    pose:
      {thumb_abduction: 10, thumb_opposition: 45, thumb_mcp: 25, thumb_ip: 35,
       index_mcp: 40, index_pip: 50, middle_mcp: 40, middle_pip: 50,
       ring_mcp: 40, ring_pip: 50, little_mcp: 40, little_pip: 50, finger_spread: 0}
    prop: bar
  - name: fixed-hook
    title: Fixed hook grasp
    instruction: Hook your fingers through the handle, thumb out.
    pose:
      {thumb_abduction: 25, thumb_opposition: -25, thumb_mcp: -10, thumb_ip: -15,
       index_mcp: 0, index_pip: 55, middle_mcp: 0, middle_pip: 55,
       ring_mcp: 0, ring_pip: 55, little_mcp: 0, little_pip: 55, finger_spread: 0}
    prop: handle
  - name: index-extension
    title: Index finger extension grasp
    instruction: Hold the knife with your index finger along its back.
    pose:
      {thumb_abduction: 0, thumb_opposition: 20, thumb_mcp: 10, thumb_ip: 10,
       index_mcp: 0, index_pip: -20, middle_mcp: 45, middle_pip: 50,
       ring_mcp: 50, ring_pip: 55, little_mcp: 55, little_pip: 55, finger_spread: 0}
    prop: knife
  - name: medium-wrap
    title: Medium wrap
    instruction: Wrap your fingers and thumb around the tube.
    pose:
      {thumb_abduction: 15, thumb_opposition: 50, thumb_mcp: 20, thumb_ip: 25,
       index_mcp: 22, index_pip: 35, middle_mcp: 22, middle_pip: 35,
       ring_mcp: 22, ring_pip: 35, little_mcp: 22, little_pip: 35, finger_spread: 0}
    prop: cylinder
  - name: ring-grasp
    title: Ring grasp
    instruction: Circle the tube with your thumb and index finger only.
    pose:
      {thumb_abduction: 15, thumb_opposition: 50, thumb_mcp: 20, thumb_ip: 25,
       index_mcp: 22, index_pip: 35, middle_mcp: -15, middle_pip: -20,
       ring_mcp: -15, ring_pip: -20, little_mcp: -15, little_pip: -20, finger_spread: 6}
    prop: cylinder
  - name: prismatic-four-fingers
    title: Prismatic four-finger grasp
    instruction: Hold the pencil between your thumb and four fingertips.
    pose:
      {thumb_abduction: 10, thumb_opposition: 55, thumb_mcp: 0, thumb_ip: 10,
       index_mcp: 25, index_pip: 10, middle_mcp: 25, middle_pip: 10,
       ring_mcp: 25, ring_pip: 10, little_mcp: 25, little_pip: 10, finger_spread: 0}
    prop: pencil
  - name: stick
    title: Stick grasp
    instruction: Grip the stick with your thumb along it.
    pose:
      {thumb_abduction: 5, thumb_opposition: 0, thumb_mcp: 0, thumb_ip: -10,
       index_mcp: 30, index_pip: 40, middle_mcp: 45, middle_pip: 50,
       ring_mcp: 50, ring_pip: 55, little_mcp: 55, little_pip: 55, finger_spread: 0}
    prop: stick
  - name: writing-tripod
    title: Writing tripod
    instruction: Hold the pen as if to write.
    pose:
      {thumb_abduction: 5, thumb_opposition: 35, thumb_mcp: 10, thumb_ip: 20,
       index_mcp: 20, index_pip: 15, middle_mcp: 30, middle_pip: 25,
       ring_mcp: 45, ring_pip: 45, little_mcp: 50, little_pip: 50, finger_spread: 0}
    prop: pen
  - name: power-sphere
    title: Power sphere grasp
    instruction: Hold the ball in your palm with all your fingers.
    pose:
      {thumb_abduction: 25, thumb_opposition: 45, thumb_mcp: 10, thumb_ip: 20,
       index_mcp: 5, index_pip: 15, middle_mcp: 5, middle_pip: 15,
       ring_mcp: 5, ring_pip: 15, little_mcp: 5, little_pip: 15, finger_spread: 12}
    prop: sphere
  - name: three-finger-sphere
    title: Three-finger sphere grasp
    instruction: Hold the ball with your thumb and two fingers.
    pose:
      {thumb_abduction: 20, thumb_opposition: 45, thumb_mcp: 10, thumb_ip: 20,
       index_mcp: 5, index_pip: 15, middle_mcp: 5, middle_pip: 15,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 10}
    prop: ball
  - name: precision-sphere
    title: Precision sphere grasp
    instruction: Hold the ball with all five fingertips.
    pose:
      {thumb_abduction: 20, thumb_opposition: 55, thumb_mcp: 0, thumb_ip: 10,
       index_mcp: 10, index_pip: 0, middle_mcp: 10, middle_pip: 0,
       ring_mcp: 10, ring_pip: 0, little_mcp: 10, little_pip: 0, finger_spread: 12}
    prop: ball
  - name: tripod
    title: Tripod grasp
    instruction: Hold the small ball with your thumb and two fingertips.
    pose:
      {thumb_abduction: 12, thumb_opposition: 45, thumb_mcp: 5, thumb_ip: 10,
       index_mcp: 15, index_pip: 10, middle_mcp: 15, middle_pip: 10,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 4}
    prop: marble
  - name: prismatic-pinch
    title: Prismatic pinch
    instruction: Hold the coin between the pads of your thumb and index finger.
    pose:
      {thumb_abduction: 5, thumb_opposition: 40, thumb_mcp: 0, thumb_ip: 0,
       index_mcp: 35, index_pip: -10, middle_mcp: 60, middle_pip: 70,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 0}
    prop: coin
  - name: tip-pinch
    title: Tip pinch
    instruction: Pick up the bead with the tips of your thumb and index finger.
    pose:
      {thumb_abduction: 10, thumb_opposition: 35, thumb_mcp: 15, thumb_ip: 35,
       index_mcp: 20, index_pip: 30, middle_mcp: -15, middle_pip: -20,
       ring_mcp: -15, ring_pip: -20, little_mcp: -15, little_pip: -20, finger_spread: 0}
    prop: bead
  - name: quadpod
    title: Quadpod grasp
    instruction: Hold the small ball with your thumb and three fingertips.
    pose:
      {thumb_abduction: 12, thumb_opposition: 50, thumb_mcp: 5, thumb_ip: 10,
       index_mcp: 15, index_pip: 10, middle_mcp: 15, middle_pip: 10,
       ring_mcp: 20, ring_pip: 10, little_mcp: 60, little_pip: 70, finger_spread: 0}
    prop: marble
  - name: lateral
    title: Lateral grasp
    instruction: Hold the card between your thumb and the side of your index finger.
    pose:
      {thumb_abduction: 5, thumb_opposition: 0, thumb_mcp: 10, thumb_ip: 15,
       index_mcp: 30, index_pip: 45, middle_mcp: 30, middle_pip: 45,
       ring_mcp: 30, ring_pip: 45, little_mcp: 30, little_pip: 45, finger_spread: 0}
    prop: card
  - name: parallel-extension
    title: Parallel extension grasp
    instruction: Hold the book between straight fingers and your thumb.
    pose:
      {thumb_abduction: 5, thumb_opposition: 55, thumb_mcp: 0, thumb_ip: 0,
       index_mcp: 35, index_pip: -28, middle_mcp: 35, middle_pip: -28,
       ring_mcp: 35, ring_pip: -28, little_mcp: 35, little_pip: -28, finger_spread: 0}
    prop: book
  - name: extension-type
    title: Extension-type grasp
    instruction: Hold the plate by its rim, thumb on top.
    pose:
      {pronation: -60,
       thumb_abduction: 10, thumb_opposition: 45, thumb_mcp: 0, thumb_ip: 0,
       index_mcp: 15, index_pip: 0, middle_mcp: 15, middle_pip: 0,
       ring_mcp: 15, ring_pip: 0, little_mcp: 15, little_pip: 0, finger_spread: 4}
    prop: plate
  - name: power-disc
    title: Power disc grasp
    instruction: Grip the disc by its rim with all your fingers.
    pose:
      {thumb_abduction: 30, thumb_opposition: 20, thumb_mcp: 10, thumb_ip: 30,
       index_mcp: -15, index_pip: 30, middle_mcp: -15, middle_pip: 30,
       ring_mcp: -15, ring_pip: 30, little_mcp: -15, little_pip: 30, finger_spread: 16}
    prop: disc
  - name: open-bottle
    title: Open a bottle
    instruction: Twist the cap with your thumb and two fingers.
    pose:
      {wrist_deviation: -20,
       thumb_abduction: 12, thumb_opposition: 45, thumb_mcp: 5, thumb_ip: 10,
       index_mcp: 15, index_pip: 10, middle_mcp: 15, middle_pip: 10,
       ring_mcp: 60, ring_pip: 70, little_mcp: 60, little_pip: 70, finger_spread: 4}
    prop: bottle-cap
  - name: turn-screw
    title: Turn a screw
    instruction: Grip the screwdriver and turn it.
    pose:
      {pronation: -50, wrist_deviation: -25,
       thumb_abduction: 5, thumb_opposition: 0, thumb_mcp: 0, thumb_ip: -10,
       index_mcp: 30, index_pip: 40, middle_mcp: 45, middle_pip: 50,
       ring_mcp: 50, ring_pip: 55, little_mcp: 55, little_pip: 55, finger_spread: 0}
    prop: screwdriver
  - name: cut
    title: Cut
    instruction: Press the knife down with your index finger along its back.
    pose:
      {elbow_flexion: -20, wrist_deviation: -20,
       thumb_abduction: 0, thumb_opposition: 20, thumb_mcp: 10, thumb_ip: 10,
       index_mcp: 0, index_pip: -20, middle_mcp: 45, middle_pip: 50,
       ring_mcp: 50, ring_pip: 55, little_mcp: 55, little_pip: 55, finger_spread: 0}
    prop: knife
