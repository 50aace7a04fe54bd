(* Gauss-Jordan elimination in fixed point. Nothing is proved of it, and nothing need be. *)
From Certgen Require Import Balls Limbs.

(* The inverse is multiplied by this number and rounded. A large matrix needs a larger one. *)
Definition inverse_scale (unit : bigZ) (rows : list (list ball)) :=
  (2 ^ 32 * fold_right (fun b => BigZ.max (magnitude b)) unit (concat rows) / unit)%bigZ.

Section Inverse.
  (* The number of limbs after the point. A row that is being cleared has twice as many. *)
  Variable places : nat.
  Let lengthen (l : limbs) := repeat (Uint63.of_Z 0) places ++ l.
  Let shorten (l : limbs) := skipn places (tidy l).

  Fixpoint pivot {A} (best : bigZ * A) (rows : list (bigZ * A)) (others : list A) :=
    match rows with
    | [] => (snd best, others)
    | row :: rows => if (fst best <? fst row)%bigZ
        then pivot row rows (snd best :: others) else pivot best rows (snd row :: others)
    end.

  Definition eliminate (one : bigZ) := fix go (steps : nat) (done rows : list (list limbs)) :=
    let lead row := shorten (hd [] row) in
    match steps, map (fun row => (BigZ.abs (number (lead row)), row)) rows with
    | S steps, first :: rows =>
        let (best, others) := pivot first rows [] in
        let reciprocal := limbs_of (one * one / number (lead best)) in
        let scaled := map (fun a => shorten (add_product reciprocal (shorten a) [])) (tl best) in
        let clear row := add_row (negate (lead row)) scaled (tl row) in
        go steps (map clear done ++ [map lengthen scaled]) (map clear others)
    | _, _ => map (map shorten) done
    end.

  Definition inverse (scale : bigZ) (rows : list (list limbs)) :=
    let k := length rows in
    let diagonal := lengthen (limbs_of scale) in
    let widen '(i, row) :=
      map lengthen (firstn k (row ++ repeat [] k)) ++ repeat [] i ++ [diagonal] in
    eliminate (base ^ BigZ.of_Z (Z.of_nat places)) k [] (map widen (combine (seq 0 k) rows)).
End Inverse.
