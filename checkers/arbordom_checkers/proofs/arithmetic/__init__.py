"""Lemmas of real arithmetic, for all α ≥ 1 and 0 < ε < 1/3. Each public function here is one."""
