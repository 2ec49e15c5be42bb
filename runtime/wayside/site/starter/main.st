(* Empties a sump: the pump starts at the high float and stops at the low one.
   A broken wire or a lost rack reads as "no water", which stops the pump. *)

VAR_GLOBAL RETAIN
    starts : UDINT;    (* RETAIN keeps the count over a restart *)
END_VAR

PROGRAM main
VAR CONSTANT
    SETTLE_TIME : TIME := T#2s;    (* a wave must not start the pump *)
    FLOOD_TIME  : TIME := T#1m;    (* the pump should have lowered the water by then *)
    START_TIME  : TIME := T#1s;    (* the rack should have answered by then *)
END_VAR
VAR
    full     : TON;
    flooding : TON;
    awake    : TON;
    asked    : R_TRIG;
    started  : R_TRIG;
END_VAR

full(IN := level_high, PT := SETTLE_TIME);
asked(CLK := pump_down);

(* Once started, the pump holds itself on until the low float drops. *)
pump := (pump OR full.Q OR asked.Q) AND level_low AND NOT inhibit;

started(CLK := pump);
IF started.Q THEN
    starts := starts + 1;
END_IF;

(* Water at the high float but not at the low one means that a float is stuck. *)
flooding(IN := level_high, PT := FLOOD_TIME);
awake(IN := TRUE, PT := START_TIME);
alarm := flooding.Q OR (full.Q AND NOT level_low) OR (awake.Q AND NOT rack_ok);
END_PROGRAM
