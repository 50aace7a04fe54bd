(* Rows of signs on which every odd monomial has the mean 0: all rows, or those of a table. *)
From Certgen Require Export Moments.

Fixpoint all_rows (L : nat) : list (list Z) :=
  match L with O => [[]] | S L => flat_map (fun s => map (cons s) (all_rows L)) [1; -1]%Z end.
Definition of_length L (rows : list (Z * list Z)) := filter (fun r => length (snd r) =? L)%nat rows.
Definition code_of L (generators : list (list Z)) := filter (fun g => length g =? L)%nat generators.

Definition table (s : signs) (L : nat) : list (R * list Z) :=
  match s with
  | AllSigns => map (pair (1 / 2 ^ L)) (all_rows L)
  | Signs all rows => map (fun r => (IZR (fst r) / IZR all, snd r)) (of_length L rows)
  | Code generators => let G := code_of L generators in map (pair (1 / 2 ^ length G)) (span L G)
  end.
Definition table_size s L : Z :=
  match s with
  | AllSigns => 2 ^ Z.of_nat L
  | Signs _ rows => Z.of_nat (length (of_length L rows))
  | Code generators => 2 ^ Z.of_nat (length (code_of L generators))
  end.

Definition is_sign (s : Z) := (Z.abs s =? 1)%Z.
Definition sign_row L (row : list Z) := length row = L /\ forallb is_sign row = true.

Record balanced (degree L : nat) (T : list (R * list Z)) := {
  rows_differ : NoDup (map snd T);
  rows_fit : forall share row, In (share, row) T -> 0 < share /\ sign_row L row;
  sign_means : forall beta, length beta = L -> (list_sum beta <= degree)%nat ->
    total (fun r => fst r * monomial beta (map IZR (snd r))) T =
      if forallb Nat.even beta then 1 else 0 }.

Lemma sign_cases s : is_sign s = true -> s = 1%Z \/ s = (-1)%Z.
Proof. intros ?%Z.eqb_eq; lia. Qed.

Lemma sign_power s k : is_sign s = true -> IZR s ^ k = if Nat.even k then 1 else IZR s.
Proof.
  intros S%sign_cases; induction k; [easy|]. rewrite Nat.even_succ; unfold Nat.odd; simpl.
  rewrite IHk; destruct Nat.even, S; subst; simpl; ring.
Qed.

Lemma in_all_rows L : forall row, In row (all_rows L) <-> sign_row L row.
Proof.
  induction L; intros row; [split; [now intros [<-|[]] | intros [->%length_zero_iff_nil _];
    now left]|].
  cbn [all_rows]; rewrite in_flat_map; split.
  - intros (s&[<-|[<-|[]]]&(r&<-&[]%IHL)%in_map_iff); split; simpl; auto.
  - destruct row as [|s r]; intros [[=] F]. apply andb_prop in F as [?%sign_cases ?].
    exists s; split; [simpl; lia | now apply in_map, IHL].
Qed.

Lemma table_length s L : INR (length (table s L)) = IZR (table_size s L).
Proof.
  destruct s; simpl; rewrite map_length; [|apply INR_IZR_INZ|]; rewrite <- pow_IZR.
  - induction L; [easy|]; simpl. rewrite app_nil_r, app_length, !map_length, plus_INR; lra.
  - induction (code_of L generators); [easy|]; simpl. rewrite app_length, map_length, plus_INR; lra.
Qed.

Lemma all_signs_balanced degree L : balanced degree L (table AllSigns L).
Proof.
  assert (P : 0 < 2 ^ L) by (apply pow_lt; lra). split; simpl.
  - rewrite map_map, map_id; clear; induction L; [now repeat constructor|].
    apply (NoDup_by_label _ (fun s => s) (hd 0%Z)).
    + repeat constructor; simpl; lia.
    + intros; apply NoDup_map_in; [congruence | easy].
    + now intros ? ? _ (?&<-&_)%in_map_iff.
  - intros ? ? (r&[= <- <-]&?%in_all_rows)%in_map_iff. split; [apply Rdiv_lt_0_compat; lra | easy].
  - intros beta <- _; rewrite total_map; simpl; rewrite total_scale.
    replace (total _ _) with (2 ^ length beta * if forallb Nat.even beta then 1 else 0);
      [field; lra|].
    clear; induction beta as [|k beta IH]; [cbn; ring|]; simpl.
    rewrite app_nil_r, total_app, !total_map; simpl.
    rewrite !total_scale, <- IH, (sign_power 1), (sign_power (-1)) by easy.
    destruct Nat.even; simpl; ring.
Qed.

(* Whether the product of the signs has mean 0 on each set of 1 to [most] places. *)
Fixpoint products_cancel (L most : nat) (chosen : bool) (rows : list (Z * list Z)) : bool :=
  match L, most with
  | S L, S fewer => products_cancel L most chosen (map (fun r => (fst r, tl (snd r))) rows) &&
      products_cancel L fewer true (map (fun r => ((fst r * hd 0 (snd r))%Z, tl (snd r))) rows)
  | _, _ => negb chosen || (count fst rows =? 0)%Z
  end.

Definition signed_total beta (rows : list (Z * list Z)) :=
  total (fun r => IZR (fst r) * monomial beta (map IZR (snd r))) rows.

Lemma even_signs beta : forall row, forallb Nat.even beta = true -> forallb is_sign row = true ->
  monomial beta (map IZR row) = 1.
Proof.
  induction beta as [|k beta IH]; intros [|s row]; try easy; simpl.
  intros [E ?]%andb_prop [? ?]%andb_prop.
  rewrite sign_power, E, IH by easy; ring.
Qed.

Lemma products_cancel_sound beta : forall most chosen rows,
  (forall r, In r rows -> sign_row (length beta) (snd r)) -> (list_sum beta <= most)%nat ->
  products_cancel (length beta) most chosen rows = true ->
  negb chosen && forallb Nat.even beta = false -> signed_total beta rows = 0.
Proof.
  assert (Done : forall b chosen rows, list_sum b = O ->
    (forall r, In r rows -> sign_row (length b) (snd r)) ->
    negb chosen || (count fst rows =? 0)%Z = true -> negb chosen && forallb Nat.even b = false ->
    signed_total b rows = 0).
  { intros b chosen rows S Fit. assert (E : forallb Nat.even b = true)
      by (clear Fit; induction b as [|[]]; auto; easy).
    rewrite E; destruct chosen; [|easy]. intros <-%Z.eqb_eq _. rewrite count_total.
    apply total_ext; intros r []%Fit. rewrite even_signs by easy; ring. }
  induction beta as [|k beta IH]; intros most chosen rows Fit S; [now apply Done|].
  destruct most as [|most]; [apply Done; [lia | easy]|].
  simpl in S; intros [Skip Take]%andb_prop Odd.
  assert (Rest : forall (g : Z * list Z -> Z) r, In r (map (fun r => (g r, tl (snd r))) rows) ->
    sign_row (length beta) (snd r)).
  { intros g ? ([m [|s r]]&<-&[[=] F]%Fit)%in_map_iff. now apply andb_prop in F. }
  simpl in Odd; destruct (Nat.even k) eqn:E;
    [apply IH in Skip; [rewrite <- Skip | apply Rest | lia | easy]
    | apply IH in Take; [rewrite <- Take | apply Rest | destruct k; [easy | lia] | easy]];
    unfold signed_total; rewrite total_map; apply total_ext; intros [m [|s r]] [[=] F]%Fit;
    apply andb_prop in F as [? _]; simpl; rewrite sign_power, E, ?mult_IZR by easy; ring.
Qed.

Definition row_number := fold_right (fun s p => 2 * p + s)%Z 0%Z.

Definition rows_apart rows := apart Z.ltb (map row_number rows).

Lemma rows_apart_sound rows : rows_apart rows = true -> NoDup rows.
Proof.
  intros Apart; apply (NoDup_map_inv (fun row => IZR (row_number row))).
  refine (apart_sound Z.ltb (fun z x => x = IZR z) _ _ _ _ Apart); [|now apply Forall2_maps].
  now intros ? ? ? ? -> -> ?%Z.ltb_lt%IZR_lt.
Qed.

Definition check_table degree L all (rows : list (Z * list Z)) :=
  (0 <? all)%Z && (count fst rows =? all)%Z &&
  forallb (fun r => (0 <? fst r)%Z && forallb is_sign (snd r)) rows &&
  rows_apart (map snd rows) && products_cancel L degree false rows.

Lemma check_table_sound degree L all rows :
  check_table degree L all (of_length L rows) = true ->
    balanced degree L (table (Signs all rows) L).
Proof.
  intros [[[[P%Z.ltb_lt%IZR_lt Sum%Z.eqb_eq]%andb_prop Each]%andb_prop Apart]%andb_prop
    Cancel]%andb_prop.
  assert (Fit : forall r, In r (of_length L rows) -> 0 < IZR (fst r) /\ sign_row L (snd r)).
  { intros r I. destruct (andb_prop _ _ (all_of Each I)) as [?%Z.ltb_lt%IZR_lt ?].
    now apply filter_In in I as [_ ?%Nat.eqb_eq]. }
  split; simpl.
  - rewrite map_map; now apply rows_apart_sound.
  - intros ? ? (r&[= <- <-]&[]%Fit)%in_map_iff; auto using Rdiv_lt_0_compat.
  - intros beta <- S. rewrite total_map, (total_factor (/ IZR all) _ (fun r =>
      IZR (fst r) * monomial beta (map IZR (snd r))))
      by (intros; simpl; lra).
    destruct (forallb Nat.even beta) eqn:E.
    + rewrite (total_ext _ (fun r => IZR (fst r))), <- count_total, Sum; [field; lra|].
      intros r (_&_&?)%Fit; rewrite even_signs by easy; ring.
    + apply products_cancel_sound in Cancel; [|apply Fit | easy..]. unfold signed_total in Cancel;
        rewrite Cancel; ring.
Qed.
