format: 1
accepted:
  - event: stuck_true
    target: [eb_west_tr, eb_east_tr, wb_west_tr, wb_east_tr]
    effect: [short_warning, late_gates]
    reason: >-
      An approach that is stuck at clear reads the same as empty track, and nothing else sees the train before the
      island. The track relay is built to fail occupied. The first train over the approach sets approach_alarm.
  - event: stalled
    target: [north, south]
    effect: late_gates
    reason: >-
      No logic can raise a barrier whose shaft will not turn. The flashers and the red lights still give the full
      warning, and the barrier's alarm calls the maintainer.
  - event: [outage, restart]
    target: [rack, controller]
    effect: late_gates
    reason: >-
      A barrier needs its motor to rise, and the motor must stay off while nothing is watching the cams. The lamps and
      the red lights stay lit meanwhile, and the barrier goes on rising when control returns.
  - event: [stuck_false, wrong_false]
    target: [north_cam_warn, south_cam_warn, north_cam_up, south_cam_up]
    effect: late_gates
    reason: >-
      A cam that stays open as the shaft reaches it reads the same as a shaft that is being held back. Requirement 9
      gives that motor twice its time and then stops it. Stopping by the clock would leave a delayed shaft short of the
      top instead. The lights give the full warning and stay red, and the barrier's alarm calls the maintainer.
  - event: stuck_true
    target: [north_cam_up, south_cam_up]
    effect: late_gates
    reason: >-
      This happens only if the contact sticks during the last 3 s of a rise. It then reads the same as a shaft that has
      reached the top early, and running on would take such a shaft over the top and down. The lights give the full
      warning. The logic finds the stuck contact as the barrier falls, raises the alarm, and times the later rises.
