(* The signs of a linear code are balanced, and they are never listed.
   The mean of a monomial over the code is 0 as soon as one generator gives it the sign -1.
   One does, if all sets of at most t columns have different products. *)
From Certgen Require Export SignTables.

Definition sign_of beta (row : list Z) := monomial beta (map IZR row).

Lemma sign_of_cases beta : forall row, forallb is_sign row = true ->
  sign_of beta row = 1 \/ sign_of beta row = -1.
Proof.
  unfold sign_of; induction beta as [|k beta IH]; intros [|s row]; simpl; auto.
  intros [S ?%IH]%andb_prop. rewrite sign_power by easy.
  destruct (sign_cases _ S), Nat.even; subst; lra.
Qed.

Lemma times_row_facts L : forall g row, sign_row L g -> sign_row L row ->
  sign_row L (times_row g row) /\ times_row g (times_row g row) = row /\
  (forall i, nth i (times_row g row) 1 = nth i g 1 * nth i row 1)%Z /\
  forall beta, sign_of beta (times_row g row) = sign_of beta g * sign_of beta row.
Proof.
  unfold sign_row, sign_of; induction L; intros [|a g] [|b row] [G A] [W B]; try easy.
  { repeat split; intros []; simpl; ring. }
  apply andb_prop in A as [A ?], B as [B ?]. apply sign_cases in A, B.
  destruct (IHL g row) as ([? ?]&Back&Nth&Sign); auto.
  unfold times_row in *; cbn [combine map length forallb]. repeat split.
  - congruence.
  - now destruct A, B; subst.
  - f_equal; [now destruct A, B; subst | easy].
  - intros [|i]; simpl; auto.
  - intros [|k beta]; simpl; rewrite ?Sign, ?mult_IZR, ?Rpow_mult_distr; ring.
Qed.

Lemma ones_fit L : sign_row L (repeat 1%Z L).
Proof. split; [apply repeat_length | now induction L]. Qed.

Lemma span_fits L G : Forall (sign_row L) G -> forall row, In row (span L G) -> sign_row L row.
Proof.
  induction 1; simpl; [intros ? [<-|[]]; apply ones_fit|].
  intros row [|(r&<-&?)%in_map_iff]%in_app_or; [|apply times_row_facts]; auto.
Qed.

(* Each generator has a -1 in a place where all later ones have +1. *)
Fixpoint independent (G : list (list Z)) :=
  match G with
  | [] => true
  | g :: G => independent G &&
      existsb (fun i => (nth i g 1 =? -1) &&
        forallb (fun h => nth i h 1 =? 1) G)%Z (seq 0 (length g))
  end.

Lemma span_differs L G : Forall (sign_row L) G -> independent G = true -> NoDup (span L G).
Proof.
  induction 1 as [|g G Fit Fits IH]; [now repeat constructor|].
  intros [?%IH (i&_&[Minus%Z.eqb_eq Later]%andb_prop)%existsb_exists]%andb_prop.
  pose proof (fun r I => times_row_facts L g r Fit (span_fits L G Fits r I)) as Times.
  assert (Plus : forall row, In row (span L G) -> nth i row 1%Z = 1%Z).
  { clear - Fits Later; induction Fits as [|h G Fit Fits IH]; simpl;
      [intros ? [<-|[]]; apply nth_repeat|].
    apply andb_prop in Later as [E%Z.eqb_eq ?]. intros row [|(r&<-&I)%in_map_iff]%in_app_or; auto.
    destruct (times_row_facts L h r Fit (span_fits L G Fits r I)) as (_&_&->&_). now rewrite E, IH.
    }
  apply NoDup_app; repeat split; [easy | apply NoDup_map_in; [|easy] |].
  - intros a b (_&?&_)%Times (_&?&_)%Times; congruence.
  - intros row P%Plus (r&<-&I)%in_map_iff. destruct (Times r I) as (_&_&E&_).
    now rewrite E, Minus, (Plus r I) in P.
Qed.

Lemma span_total L beta G : Forall (sign_row L) G ->
  total (sign_of beta) (span L G) = 0 \/ Forall (fun g => sign_of beta g = 1) G.
Proof.
  induction 1 as [|g G Fit Fits IH]; [now right|]; simpl.
  rewrite total_app, total_map, (total_factor (sign_of beta g) (fun r =>
    sign_of beta (times_row g r)) (sign_of beta))
    by (intros; apply (times_row_facts L); eauto using span_fits).
  destruct IH as [->|], (sign_of_cases beta g (proj2 Fit)) as [E|E]; auto; left; rewrite E; ring.
Qed.

(* For each set of at most t places, the product there of each row, times the row's first entry. *)
Fixpoint column_products (L t : nat) (rows : list (Z * list Z)) : list (list Z) :=
  match L, t with
  | S L, S fewer => column_products L t (map (fun r => (fst r, tl (snd r))) rows) ++
      column_products L fewer (map (fun r => ((fst r * hd 0 (snd r))%Z, tl (snd r))) rows)
  | _, _ => [map fst rows]
  end.

Definition signs_at beta (rows : list (Z * list Z)) :=
  map (fun r => IZR (fst r) * sign_of beta (snd r)) rows.
Definition all_fit L (rows : list (Z * list Z)) := forall r, In r rows -> sign_row L (snd r).

Lemma all_fit_tails L g rows : all_fit (S L) rows ->
  all_fit L (map (fun r => (g r, tl (snd r))) rows).
Proof. intros Fit ? ([m [|s r]]&<-&[[=] F]%Fit)%in_map_iff. now apply andb_prop in F. Qed.

Lemma signs_at_cons L k beta rows : all_fit (S L) rows -> signs_at (k :: beta) rows = signs_at beta
  (if Nat.even k then map (fun r => (fst r, tl (snd r))) rows
   else map (fun r => ((fst r * hd 0 (snd r))%Z, tl (snd r))) rows).
Proof.
  intros Fit; unfold signs_at, sign_of. destruct (Nat.even k) eqn:E; rewrite map_map;
    apply map_ext_in;
    intros [m [|s r]] [[=] F]%Fit; apply andb_prop in F as [? _]; simpl;
    rewrite sign_power, E, ?mult_IZR by easy; ring.
Qed.

Lemma no_exponents beta : list_sum beta = O -> beta = repeat O (length beta).
Proof. induction beta as [|[]]; simpl; intros; try easy; f_equal; auto. Qed.

Lemma in_column_products beta : forall t rows, all_fit (length beta) rows ->
  (list_sum beta <= t)%nat ->
  In (signs_at beta rows) (map (map IZR) (column_products (length beta) t rows)).
Proof.
  assert (Done : forall b rows, list_sum b = O -> all_fit (length b) rows ->
    map IZR (map fst rows) = signs_at b rows).
  { intros b rows E Fit; rewrite map_map; apply map_ext_in; intros r [_ ?]%Fit. unfold sign_of.
    rewrite even_signs; [ring | rewrite (no_exponents _ E); clear; now induction (length b) | easy].
    }
  induction beta as [|k beta IH]; intros t rows Fit T; [left; now apply Done|].
  destruct t; [left; apply Done; [lia | easy]|]. simpl in T; cbn [length column_products].
  rewrite (signs_at_cons _ _ _ _ Fit), map_app, in_app_iff.
  destruct (Nat.even k) eqn:E; [left | right]; apply IH; auto using all_fit_tails; destruct k;
    easy || lia.
Qed.

Lemma same_parities a : forall b t rows, length b = length a -> all_fit (length a) rows ->
  (list_sum a <= t)%nat -> (list_sum b <= t)%nat ->
    NoDup (map (map IZR) (column_products (length a) t rows)) ->
  signs_at a rows = signs_at b rows -> map Nat.even a = map Nat.even b.
Proof.
  induction a as [|j a IH]; intros [|k b] t rows L Fit A B; try easy.
  destruct t; [rewrite (no_exponents (j :: a)), (no_exponents (k :: b)), L by lia; easy|].
  injection L as L; simpl in A, B; cbn [length column_products map].
  rewrite map_app, !(signs_at_cons _ _ _ _ Fit). intros (Skip&Take&Apart)%NoDup_app.
  pose proof (in_column_products a) as Ia; pose proof (in_column_products b) as Ib; rewrite L in Ib.
  assert (Odd : forall i, Nat.even i = false -> (0 < i)%nat) by (intros []; easy || lia).
  pose proof (fun g => all_fit_tails _ g _ Fit) as Tails.
  destruct (Nat.even j) eqn:J, (Nat.even k) eqn:K; try apply Odd in J; try apply Odd in K; intros E.
  - f_equal; refine (IH _ _ _ L (Tails _) _ _ Skip E); lia.
  - edestruct Apart; [apply Ia | rewrite E; apply Ib]; auto; lia.
  - edestruct Apart; [apply Ib | rewrite <- E; apply Ia]; auto; lia.
  - f_equal; refine (IH _ _ _ L (Tails _) _ _ Take E); lia.
Qed.

Lemma split_exponents beta : forall i j, (list_sum beta <= i + j)%nat -> exists a b,
  length a = length beta /\ length b = length beta /\ (list_sum a <= i)%nat /\
    (list_sum b <= j)%nat /\
  (forall x, monomial beta x = monomial a x * monomial b x) /\
  (map Nat.even a = map Nat.even b -> forallb Nat.even beta = true).
Proof.
  induction beta as [|k beta IH]; intros i j T; [exists [], []; simpl; repeat split; intros; lia ||
    ring|].
  assert (exists p q, k = p + q /\ p <= i /\ q <= j)%nat as (p&q&->&?&?)
    by (simpl in T; exists (min k i), (k - min k i)%nat; lia).
  destruct (IH (i - p) (j - q))%nat as (a&b&?&?&?&?&M&E); [simpl in T; lia|].
  exists (p :: a), (q :: b); simpl; repeat split; try lia.
  - intros [|]; rewrite ?M, ?pow_add; ring.
  - intros [= P ?%E]. now rewrite Nat.even_add, P, eqb_reflx.
Qed.

(* The first generator changes every sign, which takes care of the odd degrees. *)
Definition check_code degree L (G : list (list Z)) :=
  forallb (forallb is_sign) G && independent G &&
  match G with g :: _ => forallb (Z.eqb (-1)) g | [] => false end &&
  rows_apart (column_products L (Nat.div2 degree) (map (pair 1%Z) G)).

Lemma check_code_sound degree L generators : check_code degree L (code_of L generators) = true ->
  balanced degree L (table (Code generators) L).
Proof.
  intros [[[Signs Free]%andb_prop Minus]%andb_prop Apart%rows_apart_sound]%andb_prop.
  assert (Fits : Forall (sign_row L) (code_of L generators)).
  { apply Forall_forall; intros g I; split; [|apply (all_of Signs I)].
    now apply filter_In in I as [_ ?%Nat.eqb_eq]. }
  pose proof (table_length (Code generators) L) as Size; simpl in Size |- *.
  rewrite map_length, <- pow_IZR in Size.
  set (G := code_of L generators) in *; clearbody G. assert (P : 0 < 2 ^ length G)
    by (apply pow_lt; lra).
  split.
  - rewrite map_map, map_id; now apply span_differs.
  - intros ? ? (r&[= <- <-]&?)%in_map_iff.
    split; [apply Rdiv_lt_0_compat; lra | eauto using span_fits].
  - intros beta <- T. rewrite total_map; cbn [fst snd]; rewrite total_scale.
    destruct (forallb Nat.even beta) eqn:E.
    + rewrite (total_ext _ (fun _ => 1)), total_const, Size; [field; lra|].
      intros r [_ ?]%(span_fits _ _ Fits). now apply even_signs.
    + destruct (span_total _ beta _ Fits) as [Zero|Ones]; [unfold sign_of in Zero; rewrite Zero;
        ring|].
      assert (Even : (list_sum beta <= Nat.div2 degree + Nat.div2 degree)%nat).
      { destruct G as [|g G]; [easy|]. apply Forall_inv in Ones, Fits. destruct Fits as [Len _].
        replace (sign_of beta g) with ((-1) ^ list_sum beta) in Ones.
        - rewrite (sign_power (-1)) in Ones by easy. destruct (Nat.even (list_sum beta)) eqn:B;
            [|lra].
          apply Nat.even_spec in B as [? ?]. pose proof (Nat.div2_odd degree); destruct Nat.odd;
            simpl in *; lia.
        - clear - Len Minus; revert g Len Minus; unfold sign_of; induction beta; intros [|s g] [=];
            [easy|].
          intros [<-%Z.eqb_eq ?]%andb_prop; simpl. now rewrite pow_add, (IHbeta g). }
      destruct (split_exponents _ _ _ Even) as (a&b&La&Lb&A&B&M&Parity).
      rewrite Forall_forall in Fits, Ones.
      rewrite Parity in E; [easy|]. apply (same_parities a b (Nat.div2 degree) (map (pair 1%Z) G));
        rewrite ?La; auto.
      * intros ? (g&<-&?%Fits)%in_map_iff; easy.
      * apply NoDup_map_in; [|easy]. clear; intros x y _ _; revert y.
        induction x; intros [|] [=]; f_equal; auto using eq_IZR.
      * unfold signs_at; rewrite !map_map; apply map_ext_in; intros g I; simpl.
        pose proof (Ones g I) as One; pose proof (sign_of_cases a g (proj2 (Fits g I))) as C.
        unfold sign_of in *; rewrite M in One. destruct C as [C|C]; rewrite C in *; lra.
Qed.

Definition check_signs degree s L :=
  match s with
  | AllSigns => true
  | Signs all rows => check_table degree L all (of_length L rows)
  | Code generators => check_code degree L (code_of L generators)
  end.

Lemma check_signs_sound degree s L : check_signs degree s L = true -> balanced degree L (table s L).
Proof. destruct s; auto using all_signs_balanced, check_table_sound, check_code_sound. Qed.
