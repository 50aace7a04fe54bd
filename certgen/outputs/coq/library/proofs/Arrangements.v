(* The list of all arrangements of a multiset. It is reasoned about, and never computed. *)
From Certgen Require Export Sums.

Definition expand {A} (values : list (A * nat)) := flat_map (fun '(a, k) => repeat a k) values.

(* The ways to take one item out: its value, how many of it there were, and what is left. *)
Fixpoint picks {A} (values : list (A * nat)) : list (A * nat * list (A * nat)) :=
  match values with
  | [] => []
  | (a, k) :: rest => match k with O => [] | S j => [(a, k, (a, j) :: rest)] end ++
      map (fun p => (fst p, (a, k) :: snd p)) (picks rest)
  end.

Fixpoint arrangements (n : nat) (values : list (R * nat)) : list (list R) :=
  match n with
  | O => [[]]
  | S n => flat_map (fun p => map (cons (fst (fst p))) (arrangements n (snd p))) (picks values)
  end.

Fixpoint factorial (n : nat) : positive :=
  match n with O => 1 | S k => Pos.of_succ_nat k * factorial k end.
Definition repeats {A} (values : list (A * nat)) :=
  fold_right (fun p r => factorial (snd p) * r)%positive 1%positive values.

Lemma pick_facts (values : list (R * nat)) : forall a k rest, In (a, k, rest) (picks values) ->
  Permutation (a :: expand rest) (expand values) /\ map fst rest = map fst values /\
  Zpos (repeats values) = (Z.of_nat k * Zpos (repeats rest))%Z.
Proof.
  induction values as [|[b j] values IH]; [easy|]. intros a k rest [H|H]%in_app_or.
  - destruct j; [easy|]. destruct H as [[= <- <- <-]|[]]. repeat split; [easy|]. simpl; lia.
  - apply in_map_iff in H as ([[c i] r]&[= -> -> <-]&(P&E&F)%IH); repeat split.
    + simpl; rewrite <- P; apply Permutation_middle.
    + simpl; congruence.
    + cbn [repeats fold_right snd]; fold (repeats values) (repeats r).
      rewrite !Pos2Z.inj_mul, F; ring.
Qed.

Lemma picked_values (values : list (R * nat)) a :
  In a (map (fun p => fst (fst p)) (picks values)) <-> In a (expand values).
Proof.
  induction values as [|[b j] values IH]; [easy|]; simpl. rewrite map_app, map_map, !in_app_iff;
    simpl.
  rewrite IH. destruct j; simpl; [tauto|]. pose proof (repeat_spec j b a); intuition.
Qed.

Lemma picks_differ (values : list (R * nat)) :
  NoDup (map fst values) -> NoDup (map (fun p => fst (fst p)) (picks values)).
Proof.
  induction values as [|[b j] values IH]; simpl; [easy|]. intros [New ?]%NoDup_cons_iff.
  rewrite map_app, map_map; destruct j; simpl; auto. constructor; auto.
  intros ([a k]&I&->%repeat_spec)%picked_values%in_flat_map. now apply New, (in_map fst _ _ I).
Qed.

Lemma picks_count (values : list (R * nat)) :
  total (fun p => INR (snd (fst p))) (picks values) = INR (length (expand values)).
Proof.
  induction values as [|[b j] values IH]; [easy|]; cbn [picks expand flat_map].
  rewrite total_app, total_map, app_length, repeat_length, plus_INR. f_equal; [|apply IH].
  destruct j; [easy | apply Rplus_0_r].
Qed.

Lemma in_arrangements n : forall values x, length (expand values) = n ->
  In x (arrangements n values) <-> Permutation x (expand values).
Proof.
  induction n; intros values x L; simpl.
  - destruct (expand values); [|easy]. split; [now intros [<-|[]]|].
    intros ->%Permutation_sym%Permutation_nil; now left.
  - rewrite in_flat_map; split.
    + intros ([[a k] rest]&[P _]%pick_facts&(y&<-&Y)%in_map_iff). rewrite <- P in *.
      apply perm_skip, IHn; simpl in *; auto.
    + intros X; rewrite <- X in L. destruct x as [|a x]; [easy|].
      assert (I : In a (expand values)) by (rewrite <- X; now left).
      apply picked_values, in_map_iff in I as ([[b k] rest]&<-&I). eexists; split; [exact I|].
      apply pick_facts in I as [P _]. rewrite <- P in X; apply Permutation_cons_inv in X.
      apply in_map, IHn; simpl in *; [rewrite <- X|]; auto.
Qed.

Lemma arrangements_differ n : forall values, NoDup (map fst values) ->
  NoDup (arrangements n values).
Proof.
  induction n; intros values N; simpl; [now repeat constructor|].
  apply (NoDup_by_label _ _ (hd 0) _ (picks_differ _ N)).
  - intros [[a k] rest] (_&E&_)%pick_facts. apply NoDup_map_in; [congruence|].
    apply IHn; simpl; congruence.
  - now intros ? ? _ (?&<-&_)%in_map_iff.
Qed.

(* The sum of x^alpha over the ways to give the first places to different items. *)
Fixpoint placements (alpha : list nat) (values : list (R * nat)) : R :=
  match alpha with
  | [] => 1
  | e :: alpha =>
      total (fun p => INR (snd (fst p)) * fst (fst p) ^ e * placements alpha (snd p)) (picks values)
  end.

Lemma arrangements_sum n : forall values alpha, length (expand values) = n ->
  (length alpha <= n)%nat ->
  IZR (Zpos (repeats values)) * total (monomial alpha) (arrangements n values) =
  IZR (Zpos (factorial (n - length alpha))) * placements alpha values.
Proof.
  induction n; intros values alpha L A.
  - destruct alpha; [|easy]. replace (repeats values) with 1%positive; [cbn; ring|].
    induction values as [|[a [|k]] values IH]; simpl in *; auto; easy.
  - cbn [arrangements]; rewrite total_flat_map, <- total_scale.
    rewrite (total_factor (IZR (Zpos (factorial (n - length (tl alpha))))) _
      (fun p => INR (snd (fst p)) * fst (fst p) ^ hd O alpha * placements (tl alpha) (snd p))).
    + destruct alpha; [|easy]. rewrite (total_ext _ (fun p => INR (snd (fst p))))
        by (intros; simpl; ring).
      rewrite picks_count, L, INR_IZR_INZ. cbn [tl length placements]; rewrite !Nat.sub_0_r.
      rewrite <- !mult_IZR; f_equal; cbn [factorial]; lia.
    + intros [[a k] rest] (P&_&->)%pick_facts; cbn [fst snd]. rewrite <- P in L.
      rewrite total_map, (total_factor (a ^ hd O alpha) _ (monomial (tl alpha)))
        by (destruct alpha; simpl; intros; ring).
      rewrite mult_IZR, <- INR_IZR_INZ.
      transitivity (INR k * a ^ hd O alpha *
        (IZR (Zpos (repeats rest)) * total (monomial (tl alpha)) (arrangements n rest))); [ring|].
      rewrite IHn; [ring | | destruct alpha]; simpl in *; lia.
Qed.

Definition multinomial {A} (values : list (A * nat)) :=
  (Zpos (factorial (length (expand values))) / Zpos (repeats values))%Z.

Lemma arrangements_length values :
  Z.of_nat (length (arrangements (length (expand values)) values)) = multinomial values.
Proof.
  pose proof (arrangements_sum _ values [] eq_refl (Nat.le_0_l _)) as H.
  change (monomial []) with (fun _ : list R => 1) in H. cbn [placements length] in H.
  rewrite total_const, !Rmult_1_r, Nat.sub_0_r, INR_IZR_INZ, <- mult_IZR in H.
  apply eq_IZR in H. now apply Z.div_unique_exact.
Qed.

Fixpoint exchange (i : nat) (x : list R) :=
  match i, x with
  | O, a :: b :: x => b :: a :: x
  | S i, a :: x => a :: exchange i x
  | _, _ => x
  end.

Lemma exchange_facts i : forall x, Permutation (exchange i x) x /\ exchange i (exchange i x) = x.
Proof.
  induction i; intros [|a x]; simpl; auto; [destruct x; simpl; auto using perm_swap|].
  destruct (IHi x) as [? ->]; auto.
Qed.

Lemma arrangements_symmetric values alpha beta : NoDup (map fst values) -> Permutation alpha beta ->
  length alpha = length (expand values) ->
  total (monomial alpha) (arrangements (length (expand values)) values) =
  total (monomial beta) (arrangements (length (expand values)) values).
Proof.
  intros N P; set (all := arrangements _ _).
  induction P as [|j k front back|? ? ? P IH _ IH'] using Permutation_ind_transp; intros L;
    [easy | | rewrite IH, IH'; now rewrite <- ?P].
  assert (E : Permutation all (map (exchange (length front)) all)).
  { apply NoDup_Permutation_bis; [now apply arrangements_differ | now rewrite map_length|].
    intros x X%in_arrangements; [|easy]. destruct (exchange_facts (length front) x) as [P <-].
    apply in_map, in_arrangements; now rewrite ?P. }
  rewrite (total_perm _ _ _ E), total_map at 1. apply total_ext.
  intros x X%in_arrangements%Permutation_length; [|easy]. rewrite <- X in L; clear - L; revert x L.
  induction front; intros [|b x] [=]; simpl; [destruct x; [easy | simpl; ring] |
    now rewrite IHfront].
Qed.
