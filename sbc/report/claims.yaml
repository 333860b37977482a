# What the paper claims. `check` names a test in claims.py, which gets `terms` as its arguments.
# `evidence` is the table or figure of the report that shows it. Only measurements decide a verdict.

- claim: The counts of DH, SE and HO are those of Table 1.
  check: counts
  datasets: [DH, SE, HO]
  evidence: table1

- claim: The counts of JE and EP are those of Table 1, to its printed digits.
  check: counts
  datasets: [JE, EP]
  evidence: table1

- claim: With other random signs, the counts of AS, NIPS, KDD and AOL are within 5% of Table 1.
  check: counts
  datasets: [AS, NIPS, KDD, AOL]
  terms: {within: 0.05}
  evidence: table1

- claim: At (3,3), BBVP is the fastest on every dataset, then BBWC, then SBCList++.
  check: order
  terms: {measure: time, algorithms: [bbvp, bbwc, sbclist]}
  evidence: table2a

- claim: Memory follows the same order.
  check: order
  terms: {measure: memory, algorithms: [bbvp, bbwc, sbclist]}
  evidence: table2c

- claim: BBVP averages 561 times the speed of SBCList++, where that finishes.
  check: speed_up
  datasets: [DH, SE, AS, KDD]
  terms: {over: sbclist}
  evidence: speedups
  remark: >-
    Our baselines differ from the paper's, whose code is not public. Our SBCList++ tests a biclique
    with one comparison, up to 3.6 of them in a nanosecond, and stores none. It also anchors on the
    smaller side, a rule that the paper gives only for BBWC and BBVP.

- claim: BBVP averages 10.7 times the speed of BBWC.
  check: speed_up
  datasets: [DH, SE, HO, AS, NIPS, JE, KDD]
  terms: {over: bbwc}
  evidence: speedups
  remark: >-
    Our BBVP prunes shared prefixes, where the paper's pseudo-code intersects every subset. That
    changes the sweep at p = 4 and 5.

- claim: As q grows, SBCList++ needs more time.
  check: growth
  datasets: &swept [DH, SE, AS, KDD]
  terms: {measure: time, algorithms: [sbclist], grows: true}
  evidence: sweep-time

- claim: As q grows, SBCList++ needs more memory.
  check: growth
  datasets: *swept
  terms: {measure: memory, algorithms: [sbclist], grows: true}
  evidence: sweep-memory

- claim: As q grows, BBWC and BBVP need no more time.
  check: growth
  datasets: *swept
  terms: {measure: time, algorithms: [bbwc, bbvp], grows: false}
  evidence: sweep-time

- claim: As q grows, BBWC and BBVP need no more memory.
  check: growth
  datasets: *swept
  terms: {measure: memory, algorithms: [bbwc, bbvp], grows: false}
  evidence: sweep-memory

- claim: Only BBVP finishes AOL and EP in five hours.
  check: only_finisher
  datasets: [AOL, EP]
  terms: {algorithm: bbvp}
  evidence: table2a
