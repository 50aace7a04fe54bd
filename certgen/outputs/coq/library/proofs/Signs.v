(* From a rule on the simplex to one on the sphere: take square roots, with balanced signs. *)
From Certgen Require Export Moments.

Fixpoint all_rows (L : nat) : list (list Z) :=
  match L with O => [[]] | S L => flat_map (fun s => map (cons s) (all_rows L)) [1; -1]%Z end.
Definition of_length L (rows : list (Z * list Z)) := filter (fun r => length (snd r) =? L)%nat rows.

Definition table (s : signs) (L : nat) : list (R * list Z) :=
  match s with
  | AllSigns => map (pair (1 / 2 ^ L)) (all_rows L)
  | Signs all rows => map (fun r => (IZR (fst r) / IZR all, snd r)) (of_length L rows)
  end.
Definition table_size s L : Z :=
  match s with AllSigns => 2 ^ Z.of_nat L | Signs _ rows => Z.of_nat (length (of_length L rows)) end.

Definition is_sign (s : Z) := (Z.abs s =? 1)%Z.
Definition sign_row L (row : list Z) := length row = L /\ forallb is_sign row = true.

Record balanced (degree L : nat) (T : list (R * list Z)) := {
  rows_differ : NoDup (map snd T);
  rows_fit : forall share row, In (share, row) T -> 0 < share /\ sign_row L row;
  sign_means : forall beta, length beta = L -> (list_sum beta <= degree)%nat ->
    total (fun r => fst r * monomial beta (map IZR (snd r))) T = if forallb Nat.even beta then 1 else 0 }.

Lemma sign_cases s : is_sign s = true -> s = 1%Z \/ s = (-1)%Z.
Proof. intros ?%Z.eqb_eq; lia. Qed.

Lemma sign_power s k : is_sign s = true -> IZR s ^ k = if Nat.even k then 1 else IZR s.
Proof.
  intros S%sign_cases; induction k; [easy|]. rewrite Nat.even_succ; unfold Nat.odd; simpl.
  rewrite IHk; destruct Nat.even, S; subst; simpl; ring.
Qed.

Lemma in_all_rows L : forall row, In row (all_rows L) <-> sign_row L row.
Proof.
  induction L; intros row; [split; [now intros [<-|[]] | intros [->%length_zero_iff_nil _]; now left]|].
  cbn [all_rows]; rewrite in_flat_map; split.
  - intros (s&[<-|[<-|[]]]&(r&<-&[]%IHL)%in_map_iff); split; simpl; auto.
  - destruct row as [|s r]; intros [[=] F]. apply andb_prop in F as [?%sign_cases ?].
    exists s; split; [simpl; lia | now apply in_map, IHL].
Qed.

Lemma table_length s L : INR (length (table s L)) = IZR (table_size s L).
Proof.
  destruct s; simpl; rewrite map_length; [|apply INR_IZR_INZ]. rewrite <- pow_IZR.
  induction L; [easy|]; simpl. rewrite app_nil_r, app_length, !map_length, plus_INR; lra.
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
    replace (total _ _) with (2 ^ length beta * if forallb Nat.even beta then 1 else 0); [field; lra|].
    clear; induction beta as [|k beta IH]; [cbn; ring|]; simpl.
    rewrite app_nil_r, total_app, !total_map; simpl. rewrite !total_scale, <- IH, (sign_power 1), (sign_power (-1)) by easy.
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
  induction beta as [|k beta IH]; intros [|s row]; try easy; simpl. intros [E ?]%andb_prop [? ?]%andb_prop.
  rewrite sign_power, E, IH by easy; ring.
Qed.

Lemma products_cancel_sound beta : forall most chosen rows,
  (forall r, In r rows -> sign_row (length beta) (snd r)) -> (list_sum beta <= most)%nat ->
  products_cancel (length beta) most chosen rows = true ->
  negb chosen && forallb Nat.even beta = false -> signed_total beta rows = 0.
Proof.
  assert (Done : forall b chosen rows, list_sum b = O -> (forall r, In r rows -> sign_row (length b) (snd r)) ->
    negb chosen || (count fst rows =? 0)%Z = true -> negb chosen && forallb Nat.even b = false ->
    signed_total b rows = 0).
  { intros b chosen rows S Fit. assert (E : forallb Nat.even b = true) by (clear Fit; induction b as [|[]]; auto; easy).
    rewrite E; destruct chosen; [|easy]. intros <-%Z.eqb_eq _. rewrite count_total.
    apply total_ext; intros r []%Fit. rewrite even_signs by easy; ring. }
  induction beta as [|k beta IH]; intros most chosen rows Fit S; [now apply Done|].
  destruct most as [|most]; [apply Done; [lia | easy]|]. simpl in S; intros [Skip Take]%andb_prop Odd.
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

Definition check_signs degree s L :=
  match s with
  | AllSigns => true
  | Signs all rows => let rows := of_length L rows in
      (0 <? all)%Z && (count fst rows =? all)%Z && forallb (fun r => (0 <? fst r)%Z && forallb is_sign (snd r)) rows &&
      apart Z.ltb (map (fun r => row_number (snd r)) rows) && products_cancel L degree false rows
  end.

Lemma check_signs_sound degree s L : check_signs degree s L = true -> balanced degree L (table s L).
Proof.
  destruct s as [|all rows]; [intros; apply all_signs_balanced|].
  intros [[[[P%Z.ltb_lt%IZR_lt Sum%Z.eqb_eq]%andb_prop Each]%andb_prop Apart]%andb_prop Cancel]%andb_prop.
  assert (Fit : forall r, In r (of_length L rows) -> 0 < IZR (fst r) /\ sign_row L (snd r)).
  { intros r I. destruct (andb_prop _ _ (all_of Each I)) as [?%Z.ltb_lt%IZR_lt ?].
    now apply filter_In in I as [_ ?%Nat.eqb_eq]. }
  split; simpl.
  - apply (NoDup_map_inv (fun row => IZR (row_number row))). rewrite !map_map.
    refine (apart_sound Z.ltb (fun z x => x = IZR z) _ _ _ _ Apart); [|now apply Forall2_maps].
    now intros ? ? ? ? -> -> ?%Z.ltb_lt%IZR_lt.
  - intros ? ? (r&[= <- <-]&[]%Fit)%in_map_iff; auto using Rdiv_lt_0_compat.
  - intros beta <- S. rewrite total_map, (total_factor (/ IZR all) _ (fun r => IZR (fst r) * monomial beta (map IZR (snd r))))
      by (intros; simpl; lra).
    destruct (forallb Nat.even beta) eqn:E.
    + rewrite (total_ext _ (fun r => IZR (fst r))), <- count_total, Sum; [field; lra|].
      intros r (_&_&?)%Fit; rewrite even_signs by easy; ring.
    + apply products_cancel_sound in Cancel; [|apply Fit | easy..]. unfold signed_total in Cancel; rewrite Cancel; ring.
Qed.

Definition support (y : list R) := length (filter (fun a => if Rlt_dec 0 a then true else false) y).

Fixpoint signed (y : list R) (row : list Z) : list R :=
  match y with
  | [] => []
  | a :: y => if Rlt_dec 0 a then IZR (hd 0%Z row) * sqrt a :: signed y (tl row) else 0 :: signed y row
  end.

Lemma signed_facts y : Forall (Rle 0) y -> forall row, sign_row (support y) row ->
  squares (signed y row) = y /\ signs_of (signed y row) = row.
Proof.
  unfold sign_row, support; induction 1 as [|a y A _ IH]; intros row; simpl; [now destruct row|].
  destruct (Rlt_dec 0 a) as [P|].
  - destruct row as [|s row]; intros [[= L] F]. apply andb_prop in F as [S%sign_cases F]; simpl.
    destruct (IH row) as [-> ->]; [easy|]. pose proof (sqrt_lt_R0 _ P); pose proof (sqrt_sqrt _ A).
    destruct S; subst s; (split; [f_equal; lra | repeat destruct Rlt_dec; easy || lra]).
  - intros ?; simpl; destruct (IH row) as [-> ->]; [easy|]. split; [f_equal; lra|].
    destruct Rlt_dec; [lra | easy].
Qed.

Lemma signed_squares x : signed (squares x) (signs_of x) = x /\ sign_row (support (squares x)) (signs_of x).
Proof.
  unfold sign_row, support; induction x as [|a x (E&L&F)]; [easy|]; simpl.
  destruct (Rlt_dec 0 a), (Rlt_dec a 0), (Rlt_dec 0 (a * a)); try nra; simpl; rewrite E, L; repeat split; auto; f_equal.
  - rewrite sqrt_square; lra.
  - replace (a * a) with (- a * - a) by ring. rewrite sqrt_square; lra.
  - lra.
Qed.

(* A monomial is one in the roots, times one in the signs, whose exponents are some of its own. *)
Lemma signed_monomial y : Forall (Rle 0) y -> forall alpha, length alpha = length y ->
  exists c beta, length beta = support y /\ (list_sum beta <= list_sum alpha)%nat /\
    c * (if forallb Nat.even beta then 1 else 0) =
      (if forallb Nat.even alpha then monomial (map Nat.div2 alpha) y else 0) /\
    forall row, length row = support y -> monomial alpha (signed y row) = c * monomial beta (map IZR row).
Proof.
  unfold support; induction 1 as [|a y A _ IH]; intros [|k alpha] L; try easy.
  { exists 1, []; simpl; repeat split; auto; intros; ring. }
  destruct (IH _ (eq_add_S _ _ L)) as (c&beta&Lb&S&E&M). simpl.
  assert (Root : Nat.even k = true -> sqrt a ^ k = a ^ Nat.div2 k).
  { intros [j ->]%Nat.even_spec. now rewrite Nat.div2_double, pow_mult, pow2_sqrt. }
  exists (sqrt a ^ k * c). destruct (Rlt_dec 0 a); [exists (k :: beta) | exists beta]; simpl; repeat split; try lia.
  - destruct (Nat.even k); simpl; [rewrite Rmult_assoc, E, Root by easy; destruct (forallb _ alpha)|]; ring.
  - intros [|s row] [=]; simpl. rewrite M, Rpow_mult_distr by easy; ring.
  - destruct (Nat.even k) eqn:K; simpl; [rewrite Rmult_assoc, E, Root by easy; destruct (forallb _ alpha); ring|].
    replace a with 0 by lra. rewrite sqrt_0; destruct k; [easy | simpl; ring].
  - intros row ?. replace a with 0 by lra. rewrite sqrt_0, M by easy; ring.
Qed.

Definition lift (node : signs * (R * list R)) : weighted_points :=
  let '(s, (c, y)) := node in map (fun r => (c * fst r, signed y (snd r))) (table s (support y)).

Lemma in_lift degree s c y w x : Forall (Rle 0) y -> balanced degree (support y) (table s (support y)) ->
  In (w, x) (lift (s, (c, y))) <-> squares x = y /\ exists share, has_share s (signs_of x) share /\ w = c * share.
Proof.
  intros Y B; simpl; rewrite in_map_iff; split.
  - intros ([share row]&[= <- <-]&I). destruct (rows_fit _ _ _ B _ _ I) as [_ Fit].
    destruct (signed_facts _ Y _ Fit) as [-> ->]. split; [easy|]; exists share; split; [|easy].
    destruct s; apply in_map_iff in I; [destruct I as (?&[= <- _]&_), Fit as [<- _]; easy|].
    destruct I as ([m r]&[= <- <-]&[? _]%filter_In); simpl; eauto.
  - intros (<-&share&H&->). destruct (signed_squares x) as [E Fit]. exists (share, signs_of x).
    split; [simpl; congruence|]. destruct s; simpl in *.
    + rewrite H, (proj1 Fit). now apply in_map, in_all_rows.
    + destruct H as (m&?&->). apply in_map_iff; exists (m, signs_of x); split; [easy|].
      apply filter_In; split; [easy | apply Nat.eqb_eq, Fit].
Qed.

Theorem lifted_cubature gamma t degree N M (nodes : list (signs * (R * list R))) :
  cubature Simplex gamma t M (map snd nodes) -> (degree <= 2 * t + 1)%nat ->
  (forall s c y, In (s, (c, y)) nodes -> balanced degree (support y) (table s (support y))) ->
  total (fun p => IZR (table_size (fst p) (support (snd (snd p))))) nodes = IZR N ->
  cubature Sphere gamma degree N (flat_map lift nodes).
Proof.
  intros [Measure _ Differ Inside Exact] T Balanced Count.
  assert (Each : forall s c y, In (s, (c, y)) nodes -> 0 < c /\ length y = length gamma /\ inside Simplex y).
  { intros s c y I; apply Inside, (in_map snd _ _ I). }
  assert (Lifted : forall s c y w x, In (s, (c, y)) nodes -> In (w, x) (lift (s, (c, y))) -> 0 < w /\ squares x = y).
  { intros s c y w x I ([share row]&[= <- <-]&[? Fit]%(rows_fit _ _ _ (Balanced _ _ _ I)))%in_map_iff.
    apply Each in I as (?&_&_&Y). split; [nra | now apply signed_facts]. }
  split; [easy|..].
  - apply eq_IZR; rewrite <- INR_IZR_INZ, length_flat_map, <- Count. apply total_ext; intros [s [c y]] _; simpl.
    now rewrite map_length, table_length.
  - rewrite map_flat_map; rewrite map_map in Differ. apply (NoDup_by_label _ _ squares _ Differ).
    + intros [s [c y]] I. destruct (Balanced _ _ _ I) as [N' Fit _]. apply (NoDup_map_inv signs_of); simpl.
      rewrite !map_map, (map_ext_in _ snd); [easy|]. intros [share row] [_ ?]%Fit.
      apply signed_facts; [apply (Each _ _ _ I) | easy].
    + intros [s [c y]] x I ([w ?]&<-&L)%in_map_iff. apply (Lifted _ _ _ _ _ I L).
  - intros w x ([s [c y]]&I&L)%in_flat_map. destruct (Lifted _ _ _ _ _ I L) as [? <-].
    apply Each in I as (_&Len&?&_). unfold squares in Len; now rewrite map_length in Len.
  - intros alpha L S. rewrite weighted_total, total_flat_map.
    rewrite (total_ext _ (fun p => fst (snd p) * if forallb Nat.even alpha then monomial (map Nat.div2 alpha) (snd (snd p)) else 0)).
    + simpl; destruct forallb eqn:E; [|apply total_zero; intros; ring]. apply even_halves in E.
      etransitivity; [|apply (Exact (map Nat.div2 alpha)); [now rewrite map_length | lia]].
      now rewrite weighted_total, total_map.
    + intros [s [c y]] I; simpl. destruct (Balanced _ _ _ I) as [_ Fit Means]. apply Each in I as (_&Len&_&Y).
      destruct (signed_monomial _ Y alpha) as (k&beta&Lb&Sb&<-&Split); [congruence|].
      rewrite <- (Means beta), total_map, <- !total_scale by lia. apply total_ext; intros [share row] (_&?&_)%Fit.
      simpl; rewrite Split by easy; ring.
Qed.
