"""A crossing with an analogue approach and a naive predictor, whose answers can be worked out by hand."""

from tests.sim.sites import SITE, io_map

_READING = (
    "\n  west_ez: {device: rack, input_register: 0, type: REAL, encoding: float32, safe: 120}\noutputs:"
)

#: EZ falls by 1 in 25 ft. The logic takes the speed over each second, and warns 30 s before a steady train.
#: It calls the signal 5 s sooner.
PREDICTED = {
    "site.yaml": SITE,
    "io.yaml": io_map(["island_tr"], ["elm_xr", "elm_no_preempt"]).replace("\noutputs:", _READING),
    "main.st": """
        PROGRAM main
        VAR second : TON; feet, before, speed : REAL; calls, warns : BOOL; END_VAR
          feet := 60.0 + 25.0 * west_ez;
          second(IN := TRUE, PT := T#1s);
          IF second.Q THEN
            speed := before - feet;
            before := feet;
            second(IN := FALSE);
            second(IN := TRUE);
          END_IF;
          calls := island_tr AND (calls OR feet < MAX(300.0, 35.0 * speed));
          warns := island_tr AND (warns OR feet < MAX(300.0, 30.0 * speed));
          elm_xr := island_tr AND NOT warns AND west_ez <= 110.0;
          elm_no_preempt := elm_xr AND NOT calls;
        END_PROGRAM
    """,
    "layout.yaml": """
        format: 1
        directions: [west, east]
        tracks:
          main:
            speed: {east: 40mph}
            circuits: {island_tr: [-80ft, 80ft]}
            approaches:
              west_ez: {far: -2580ft, near: -80ft, noise: 0.01}
        crossings:
          elm:
            road: [-20ft, 20ft]
            warning: {min: 28s, max: 32s, max_from: 15mph}
            traffic_signal: {call: [33s, 37s], cars: 0}
    """,
}
