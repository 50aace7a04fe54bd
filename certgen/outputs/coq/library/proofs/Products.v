(* Rules on [0, 1] multiply to a rule on the simplex, and through the squares to one on the sphere.
*)
From Certgen Require Export Factors Signs.

Lemma monomial_times c alpha : forall y, length y = length alpha ->
  monomial alpha (map (Rmult c) y) = c ^ list_sum alpha * monomial alpha y.
Proof.
  induction alpha; intros [|b y] [=]; simpl; [ring|]. rewrite IHalpha, pow_add, Rpow_mult_distr
    by easy; ring.
Qed.

Lemma monomial_zeros alpha : monomial alpha (repeat 0 (length alpha)) = 0 ^ list_sum alpha.
Proof. induction alpha; simpl; now rewrite ?pow_add, ?IHalpha. Qed.

Lemma constant_moment gamma alpha : list_sum alpha = O -> moment Simplex gamma alpha = 1.
Proof.
  intros S; simpl; rewrite S. replace (risings _ _) with 1; [simpl; field|].
  generalize (map (fun g => Q2R g + 1) gamma).
  induction alpha as [|[] alpha IH]; intros [|a l]; try easy; simpl. rewrite <- IH by easy; ring.
Qed.

Definition cone n (rest : weighted_points) (node : R * list R) : weighted_points :=
  let a := hd 0 (snd node) in
  if Req_EM_T a 1 then [(fst node, 1 :: repeat 0 n)]
  else map (fun p => (fst node * fst p, a :: map (Rmult (1 - a)) (snd p))) rest.

Lemma conical_cone first others :
  conical (first :: others) = flat_map (cone (S (length others)) (conical others)) first.
Proof.
  apply flat_map_ext; intros [w x]; unfold cone; simpl. destruct Req_EM_T; [easy|].
  now apply map_ext; intros [].
Qed.

Lemma cone_cubature g g' h gamma t m M first rest : Q2R g' = Q2R g ->
  Q2R h + 1 = sum (shapes gamma) ->
  0 < sum (shapes gamma) -> cubature Simplex [g'; h] t m first -> cubature Simplex gamma t M rest ->
  let rule := flat_map (cone (length gamma) rest) first in
  cubature Simplex (g :: gamma) t (Z.of_nat (length rule)) rule.
Proof.
  intros G H P [Measure%Forall_inv _ Differ Inside Exact] [Measure' _ Differ' Inside' Exact'].
  assert (Pair : forall w x, In (w, x) first -> 0 < w /\ exists a, x = [a; 1 - a] /\ 0 <= a <= 1).
  { intros w [|a [|b [|]]] (?&[=]&S&F)%Inside.
    pose proof (Forall_inv F); apply Forall_inv_tail, Forall_inv in F.
    simpl in *; split; [easy|]; exists a; split; [do 2 f_equal|]; lra. }
  split; [constructor; [lra | easy] | easy |..].
  - rewrite map_flat_map. apply (NoDup_by_label _ _ (fun x => [hd 0 x; 1 - hd 0 x]) _ Differ);
      intros [w x]; unfold cone; simpl; destruct Req_EM_T as [E|E].
    + now repeat constructor.
    + intros _; rewrite map_map; simpl.
      rewrite <- (map_map snd (fun y => hd 0 x :: map (Rmult (1 - hd 0 x)) y)).
      apply NoDup_map_in; [|easy]. intros y z _ _ [= Y]; revert z Y.
      induction y; intros [|] [=]; [easy|]; f_equal; auto. apply (Rmult_eq_reg_l (1 - hd 0 x)); lra.
    + intros y (_&a&->&_)%Pair [<-|[]]; simpl in *; now subst.
    + rewrite map_map; now intros y (_&a&->&_)%Pair (?&<-&_)%in_map_iff.
  - intros w x ([c y]&(?&a&->&?)%Pair&I)%in_flat_map; unfold cone in I; simpl in I;
      destruct Req_EM_T.
    + destruct I as [[= <- <-]|[]]; simpl; rewrite repeat_length; repeat split; auto.
      * clear; induction gamma; simpl; lra.
      * apply Forall_forall; intros ? [|?%repeat_spec]; lra.
    + apply in_map_iff in I as ([v y]&[= <- <-]&(?&?&S&F)%Inside'); simpl; rewrite map_length;
        repeat split; [nra | lia | |].
      * change (sum (map _ y)) with (total (fun b => (1 - a) * b) y).
        rewrite total_scale; unfold total; rewrite map_id, S; ring.
      * constructor; [easy|]. apply Forall_map; eapply Forall_impl; [|exact F]; simpl; intros; nra.
  - intros [|k beta] [= L] S; simpl in S. rewrite weighted_total, total_flat_map.
    rewrite (total_factor (moment Simplex gamma beta) _ (fun p =>
      fst p * monomial [k; list_sum beta] (snd p))).
    + rewrite <- weighted_total, Exact by (simpl; lia). simpl; fold (shapes gamma).
      rewrite G, H, Rplus_0_r, Nat.add_0_r. pose proof (rising_pos _ (list_sum beta) P).
      unfold Rdiv; generalize (/ rising (Q2R g + 1 + sum (shapes gamma)) (k + list_sum beta));
        intros; field; lra.
    + intros [w x] (_&a&->&_)%Pair; unfold cone; cbn [fst snd hd monomial];
        destruct Req_EM_T as [->|].
      * unfold total; cbn [map sum fst snd monomial]. rewrite <- L, monomial_zeros, Rminus_diag_eq
          by easy.
        destruct (list_sum beta) eqn:Z; [rewrite constant_moment by easy | simpl]; ring.
      * rewrite <- Exact', weighted_total, total_map, Rmult_comm by lia. apply total_factor.
        intros [v y] (_&?&_)%Inside'; simpl. rewrite monomial_times by congruence; ring.
Qed.

(* The number of nodes, if each coordinate that is not 0 has q signs. *)
Fixpoint product_count (q : Z) (factors : list (hints * list (expr * expr))) : Z :=
  match factors with
  | [] => q
  | first :: others => let rest := product_count q others in
      count (fun n => match position_of (snd n) with AtZero => rest | AtOne => q | Between =>
        q * rest end)%Z (snd first)
  end.

Fixpoint check_product t (gamma : list Q) factors hints :=
  match gamma, factors, hints with
  | [g], [], [] => check_gammas gamma
  | g :: gamma, ([g'; h], p) :: factors, hint :: hints =>
      Qeq_bool g' g && Qeq_bool (h + 1) (shape_sum gamma) && check_gammas gamma &&
      check_factor t ([g'; h], p) hint && check_product t gamma factors hints
  | _, _, _ => false
  end.

Lemma support_scaled c y : 0 < c -> support (map (Rmult c) y) = support y.
Proof. unfold support; intros; induction y; simpl; repeat destruct Rlt_dec; simpl; auto; nra. Qed.

Lemma support_corner n : support (1 :: repeat 0 n) = 1%nat.
Proof.
  unfold support; simpl; destruct Rlt_dec; [simpl; f_equal | lra].
  induction n; simpl; [easy|]; destruct Rlt_dec; [lra | easy].
Qed.

Lemma check_product_sound t factors : forall gamma hints, check_product t gamma factors hints =
  true ->
  exists rules, Forall2 at_roots factors rules /\ length gamma = S (length rules) /\
    cubature Simplex gamma t (Z.of_nat (length (conical rules))) (conical rules) /\
    forall q, total (fun p => IZR q ^ support (snd p)) (conical rules) =
      IZR (product_count q hints).
Proof.
  induction factors as [|[pair p] factors IH]; intros [|g gamma] hints; [easy| |easy|].
  - destruct gamma, hints; try easy. intros [Measure P]%check_gammas_sound.
    exists []; repeat (split; [now auto|]); split; [split|];
      [easy | easy | now repeat constructor |..].
    + intros w x [[= <- <-]|[]]; simpl; repeat split; try lra. constructor; [lra | easy].
    + intros [|k [|]] [=] _; unfold weighted_sum; simpl in *. rewrite pow1, Nat.add_0_r.
      rewrite (Rplus_0_r (_ + 1)) in *.
      pose proof (rising_pos _ k P); field; lra.
    + intros; unfold total; cbn [conical map snd]. rewrite (support_corner 0 : support [1] = _);
        simpl; ring.
  - destruct pair as [|g' [|h [|]]], hints as [|hint hints]; try now destruct gamma.
    replace (check_product _ _ _ _) with (Qeq_bool g' g && Qeq_bool (h + 1) (shape_sum gamma) &&
      check_gammas gamma && check_factor t ([g'; h], p) hint && check_product t gamma factors hints)
        by now destruct gamma.
    rewrite !andb_true_iff. intros
      ((((G%Qeq_bool_eq%Qeq_eqR&H%Qeq_bool_eq%Qeq_eqR)&[_ P]%check_gammas_sound)&
      (u&?&First&Lies)%check_factor_sound)&(rules&?&L&Rest&Count)%IH).
    rewrite Q2R_plus, Q2R_1, shape_sum_sound in H.
    exists (factor_rule u (snd hint) :: rules). rewrite conical_cone, <- L.
    split; [auto|]; split; [simpl; lia|]; split;
      [now apply (cone_cubature _ _ _ _ _ _ _ _ _ G H P First Rest)|].
    intros q; cbn [product_count]; unfold factor_rule.
    rewrite total_flat_map, total_map, count_total.
    apply total_ext; intros n A%Lies; unfold cone; cbn [fst snd hd]. set (a := eval u (snd n)) in *.
    destruct position_of, Req_EM_T; simpl in A; try lra;
      [| unfold total; cbn [map snd]; rewrite support_corner; simpl; ring | rewrite mult_IZR];
      rewrite <- Count, <- ?total_scale, total_map; apply total_ext; intros [v y] _; cbn [snd];
      rewrite <- (support_scaled (1 - a) y) by lra; unfold support; simpl; destruct Rlt_dec; easy ||
        lra.
Qed.

Theorem product_certified hints D gamma degree N factors :
  unless (check_product (order D degree) gamma factors hints) Equations
    (unless (product_count (Z.of_nat (step D)) hints =? N)%Z NodeCount []) = [] ->
  exists rule, (exists rules, Forall2 at_roots factors rules /\
    consists_of rule (product_nodes D rules)) /\
    cubature D gamma degree N rule.
Proof.
  intros [(rules&Roots&_&C&Count)%check_product_sound [<-%Z.eqb_eq _]%unless_nil]%unless_nil.
  destruct D.
  - exists (conical rules); split; [now exists rules|].
    replace (product_count _ _) with (Z.of_nat (length (conical rules))); [easy|]. apply eq_IZR.
    rewrite <- Count, (total_ext _ (fun _ => 1)), total_const, INR_IZR_INZ by (intros; apply pow1);
      ring.
  - exists (flat_map lift (map (pair AllSigns) (conical rules))); split.
    + exists rules; split; [easy|]. intros w x; rewrite flat_map_map, in_flat_map;
        cbn [product_nodes].
      assert (Lift := fun c y I => in_lift degree AllSigns c y w x
        (proj2 (proj2 (proj2 (positive_inside _ _ _ _ _ C c y I)))) (all_signs_balanced _ _)).
      assert (2 ^ length (signs_of x) <> 0) by (apply pow_nonzero; lra). split.
      * intros ([c y]&I&L). apply (Lift _ _ I) in L as (->&share&->&->).
        now replace (_ * _) with c by now field.
      * intros I; eexists; split; [exact I|]. apply (Lift _ _ I); split; [easy|].
        eexists; split; [reflexivity | now field].
    + eapply lifted_cubature with (t := Nat.div2 degree).
      * rewrite map_map, map_id; exact C.
      * pose proof (Nat.div2_odd degree); destruct Nat.odd; simpl in *; lia.
      * intros s c y (?&[= <- _]&_)%in_map_iff; apply all_signs_balanced.
      * rewrite <- Count, total_map. apply total_ext; intros; symmetry; apply pow_IZR.
Qed.

Ltac certify_product hints := apply (product_certified hints); run_checks.
