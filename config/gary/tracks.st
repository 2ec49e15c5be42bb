VAR_GLOBAL
  eb, wb : TRACK_LINE;
END_VAR

(* Follows the trains on both tracks, before the crossings are worked. *)
PROGRAM tracks
VAR
  eb_tracker : TRAIN_TRACKER := (PLAN := LAYOUT.eb.plan);
  wb_tracker : TRAIN_TRACKER := (PLAN := LAYOUT.wb.plan);
END_VAR
  eb_tracker(LINE := eb, OK := rack_ok, TR := LAYOUT.eb.relays);
  wb_tracker(LINE := wb, OK := rack_ok, TR := LAYOUT.wb.relays);
END_PROGRAM
