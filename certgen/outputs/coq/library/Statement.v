(* Every definition that the theorems of Rule.v use, beyond Coq's standard library. *)
From Coq Require Export List Permutation QArith Reals.
Export ListNotations.
Open Scope R_scope.

(** 1. What a cubature rule is. A point is the list of its n coordinates. *)

Inductive domain := Simplex | Sphere.
Definition weighted_points := list (R * list R).

Fixpoint sum (x : list R) : R := match x with [] => 0 | a :: x => a + sum x end.
Definition squares (x : list R) := map (fun a => a * a) x.

Definition inside (D : domain) (x : list R) : Prop :=
  match D with
  | Simplex => sum x = 1 /\ Forall (fun a => 0 <= a) x
  | Sphere => sum (squares x) = 1
  end.

Fixpoint monomial (alpha : list nat) (x : list R) : R :=
  match alpha, x with k :: alpha, a :: x => a ^ k * monomial alpha x | _, _ => 1 end.

Definition weighted_sum (rule : weighted_points) (f : list R -> R) : R :=
  sum (map (fun '(w, x) => w * f x) rule).

(* (a)_k = a (a + 1) ... (a + k - 1), and the product of (a_i)_(alpha_i). *)
Fixpoint rising (a : R) (k : nat) : R :=
  match k with O => 1 | S k => rising a k * (a + INR k) end.
Fixpoint risings (alpha : list nat) (x : list R) : R :=
  match alpha, x with k :: alpha, a :: x => rising a k * risings alpha x | _, _ => 1 end.

(* The mean of x^alpha for the density prod x_i^gamma_i on the simplex,
   and for prod |x_i|^(2 gamma_i + 1) on the sphere. *)
Definition moment (D : domain) (gamma : list Q) (alpha : list nat) : R :=
  let a := map (fun g => Q2R g + 1) gamma in
  let dirichlet alpha := risings alpha a / rising (sum a) (list_sum alpha) in
  match D with
  | Simplex => dirichlet alpha
  | Sphere => if forallb Nat.even alpha then dirichlet (map Nat.div2 alpha) else 0
  end.

(* There are as many coordinates as gammas. *)
Record cubature (D : domain) (gamma : list Q) (degree : nat) (N : Z) (rule : weighted_points) := {
  measure_exists : Forall (fun g => -1 < Q2R g) gamma;
  has_N_nodes : Z.of_nat (length rule) = N;
  nodes_differ : NoDup (map snd rule);
  positive_inside : forall w x, In (w, x) rule -> 0 < w /\ length x = length gamma /\ inside D x;
  exact_to_degree : forall alpha, length alpha = length gamma -> (list_sum alpha <= degree)%nat ->
    weighted_sum rule (monomial alpha) = moment D gamma alpha }.

(* f has the iterated Riemann integral I over x_1, ..., x_d >= 0 with x_1 + ... + x_d <= s.
   The last coordinate is what is left of s. *)
Fixpoint has_integral (d : nat) (s : R) (f : list R -> R) (I : R) : Prop :=
  match d with
  | O => f [s] = I
  | S d => exists (g : R -> R) (integrable : Riemann_integrable g 0 s), RiemannInt integrable = I /\
      forall a, 0 <= a <= s -> has_integral d (s - a) (fun x => f (a :: x)) (g a)
  end.

Fixpoint dot (x y : list R) : R :=
  match x, y with a :: x, b :: y => a * b + dot x y | _, _ => 0 end.

(** 2. Which rule it is: how the numbers of a certificate give its nodes. *)

Inductive orbit :=
| Listed (weight : R) (values : list R) (rows : list (Z * list Z))
| Arranged (weight : R) (values : list (R * nat)).

(* In a row, k stands for the k-th value, -k for its negative, and 0 for 0. *)
Definition entry (values : list R) (k : Z) := IZR (Z.sgn k) * nth (Z.abs_nat k) (0 :: values) 0.

(* A row (m, row) has m times the weight. A value (a, k) stands k times, in every arrangement. *)
Definition has_vector (o : orbit) (c : R) (v : list R) : Prop :=
  match o with
  | Listed weight values rows =>
      exists m row, In (m, row) rows /\ c = weight * IZR m /\ v = map (entry values) row
  | Arranged weight values =>
      c = weight /\ Permutation v (flat_map (fun '(a, k) => repeat a k) values)
  end.

(* A vector is scaled onto the domain, and its weight is multiplied by norm^t. *)
Definition norm D v := match D with Simplex => sum v | Sphere => sum (squares v) end.
Definition radius D v := match D with Simplex => norm D v | Sphere => sqrt (norm D v) end.
Definition nodes (D : domain) (t : nat) (orbits : list orbit) (w : R) (x : list R) : Prop :=
  exists o c v, In o orbits /\ has_vector o c v /\
    w = c * norm D v ^ t /\ x = map (fun a => a / radius D v) v.

(* On the sphere, orbits may give the squares of the coordinates. The weight is then shared out
   among the signs of the coordinates that are not 0: among all rows of signs alike, by a table,
   or alike among the products of those generators that have the right length. *)
Inductive signs :=
| AllSigns | Signs (total : Z) (rows : list (Z * list Z)) | Code (generators : list (list Z)).
Definition signs_of (x : list R) : list Z :=
  flat_map (fun a => if Rlt_dec 0 a then [1%Z] else if Rlt_dec a 0 then [(-1)%Z] else []) x.
Definition times_row (g row : list Z) := map (fun '(a, b) => a * b)%Z (combine g row).
Definition span L := fold_right (fun g rows => rows ++ map (times_row g) rows) [repeat 1%Z L].
Definition has_share (s : signs) (row : list Z) (share : R) : Prop :=
  match s with
  | AllSigns => share = 1 / 2 ^ length row
  | Signs total rows => exists m, In (m, row) rows /\ share = IZR m / IZR total
  | Code generators => let G := filter (fun g => length g =? length row)%nat generators in
      In row (span (length row) G) /\ share = 1 / 2 ^ length G
  end.
Definition roots_of (t : nat) (orbits : list (orbit * signs)) (w : R) (x : list R) : Prop :=
  exists o s c share, In (o, s) orbits /\ nodes Simplex t [o] c (squares x) /\
    has_share s (signs_of x) share /\ w = c * share.

(* A node that the orbits give twice, with one weight, stands in the rule once. *)
Definition consists_of (rule : weighted_points) (is_node : R -> list R -> Prop) : Prop :=
  forall w x, In (w, x) rule <-> is_node w x.

(** 3. Which rule it is, for a product. *)

(* The nodes (a, 1 - a) are at the m roots of a polynomial of degree m, whose coefficients start
   with the constant. The degree m - 1 then leaves no choice of weights. *)
Definition at_roots (factor : list Q * list Z) (rule : weighted_points) : Prop :=
  let (gamma, p) := factor in let m := pred (length p) in
  cubature Simplex gamma (pred m) (Z.of_nat m) rule /\
  forall w x, In (w, x) rule -> fold_right (fun c r => IZR c + hd 0 x * r) 0 p = 0.

(* The first factor gives x_1 = a, and the others share out 1 - a, if anything is left. *)
Fixpoint conical (factors : list weighted_points) : weighted_points :=
  match factors with
  | [] => [(1, [1])]
  | first :: others => flat_map (fun '(w, x) => let a := hd 0 x in
      if Req_EM_T a 1 then [(w, 1 :: repeat 0 (S (length others)))]
      else map (fun '(v, y) => (w * v, a :: map (Rmult (1 - a)) y)) (conical others)) first
  end.
Definition product_nodes (D : domain) (factors : list weighted_points) (w : R) (x : list R) :=
  match D with
  | Simplex => In (w, x) (conical factors)
  | Sphere => In (w * 2 ^ length (signs_of x), squares x) (conical factors)
  end.
