# What the paper claims. `check` names a method in checks.py, which gets `terms` as its arguments.
# `untestable` stands in its place where the paper gives no means to test the claim.
# `evidence` is the table or figure of the report that shows it.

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

- claim: At (3,3), BBVP needs less memory than BBWC.
  check: order
  terms: {measure: memory, algorithms: [bbvp, bbwc]}
  evidence: table2c

- claim: At (3,3), SBCList++ needs the most memory.
  untestable: &arrays >-
    The paper gives no means to test this. It puts the memory of SBCList++ down to auxiliary
    arrays, and does not say what they hold or why they grow with q. Ours store no bicliques.
  evidence: table2c

- claim: BBVP averages 561 times the speed of SBCList++, where that finishes.
  check: speed_up
  datasets: [DH, SE, AS, KDD]
  terms: {over: sbclist}
  evidence: speedups
  remark: >-
    SBCList++ has no pseudo-code, and the paper does not say how it tests a biclique for balance.
    As printed, ours looks up the four signs of each butterfly, and stops at the first unbalanced
    one. Tuned, it needs one comparison. That choice decides this verdict: the table of each tuned
    algorithm over itself as printed shows by how much.

- claim: BBVP averages 10.7 times the speed of BBWC.
  check: speed_up
  datasets: [DH, SE, HO, AS, NIPS, JE, KDD]
  terms: {over: bbwc}
  evidence: speedups
  remark: >-
    Most of BBWC's time goes to its buckets, and the paper does not say what they are made of. As
    printed, ours are hash tables of the C++ standard library. A slower kind would raise this ratio.

- claim: As q grows, SBCList++ needs more time.
  check: grows
  datasets: &swept [DH, SE, AS, KDD]
  terms: {measure: time, algorithms: [sbclist]}
  evidence: sweep-time

- claim: As q grows, SBCList++ needs more memory.
  untestable: *arrays
  datasets: *swept
  evidence: sweep-memory

- claim: As q grows, BBWC and BBVP need no more time.
  check: stays_level
  datasets: *swept
  terms: {measure: time, algorithms: [bbwc, bbvp]}
  evidence: sweep-time

- claim: As q grows, BBWC and BBVP need no more memory.
  check: stays_level
  datasets: *swept
  terms: {measure: memory, algorithms: [bbwc, bbvp]}
  evidence: sweep-memory

- claim: Only BBVP finishes AOL and EP in five hours.
  check: only_finisher
  datasets: [AOL, EP]
  terms: {algorithm: bbvp}
  evidence: table2a
