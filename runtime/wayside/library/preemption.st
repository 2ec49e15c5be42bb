(* The link from a crossing to a road traffic signal beside it. *)

(* Calls a traffic signal ahead of the warning, so that it can give a green to the cars that queue over the tracks. It
   also gives the crossing relay, because the call can bring the warning forward.

   The call is never later than the warning. Once the signal has been called, the warning starts within
   FLASHERS_WITHIN, even if the train slows or stops, and lasts at least until the gates are down. So the green is never
   over while the road is still open. While the signal is not healthy, the warning starts with the call.

   It fails with the signal called, and its green running. Give NO_PREEMPT and GATES_ARE_DOWN the safe value FALSE, and
   SUPERVISE the safe value TRUE. *)
FUNCTION_BLOCK PREEMPTION
VAR_INPUT
  OK : BOOL;                             (* `<device>_ok` of the devices that read the inputs below *)
  NO_CALL : BOOL;                        (* no track needs the call *)
  CLEAR : BOOL;                          (* no track needs the warning *)
  SIGNAL_HEALTHY : BOOL;                 (* the signal says that it works *)
  ENTRANCE_DOWN : BOOL;                  (* every entrance gate is down *)
  ISLANDS_CLEAR : BOOL;                  (* the track relay of every island is up *)
  FLASHERS_WITHIN : TIME := T#16s500ms;  (* the longest time from the call to the warning *)
  GATE_LIMIT : TIME := T#20s;            (* with no train, the warning waits no longer than this for the gates *)
END_VAR
VAR_OUTPUT
  XR : BOOL;                 (* the crossing relay: FALSE to warn *)
  NO_PREEMPT : BOOL;         (* FALSE calls the signal *)
  SUPERVISE : BOOL := TRUE;  (* always the opposite of NO_PREEMPT, so that the signal can tell a cut wire *)
  GATES_ARE_DOWN : BOOL;     (* the signal may end its track-clearing green *)
END_VAR
VAR
  promised : BOOL;  (* the signal was called ahead of a warning, and the gates have not yet closed the road *)
  called : BOOL;
  call_has_run, gates_overdue : TON;
END_VAR
  gates_overdue(IN := promised AND NOT XR, PT := GATE_LIMIT);
  promised := (promised OR (XR AND CLEAR AND NOT NO_CALL)) AND (XR OR NOT (ENTRANCE_DOWN OR gates_overdue.Q));
  called := promised OR NOT NO_CALL;
  call_has_run(IN := called, PT := FLASHERS_WITHIN);

  (* A warning that has started stays on for a train that is already called. *)
  XR := OK AND CLEAR AND NOT (called AND (call_has_run.Q OR NOT SIGNAL_HEALTHY OR NOT XR));

  (* The call ends with the warning, so that the next train gets a green of its own. *)
  NO_PREEMPT := XR AND NOT called;
  SUPERVISE := NOT NO_PREEMPT;
  GATES_ARE_DOWN := OK AND (ENTRANCE_DOWN OR NOT ISLANDS_CLEAR);
END_FUNCTION_BLOCK
