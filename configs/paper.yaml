# Tables 1 and 2 of the paper, and its figure of relative times.
version: 1
graphs: [DH, SE, HO, AS, NIPS, JE, KDD, AOL, EP]
p: 3
q: 3
algorithms: [sbclist-printed, bbwc-printed, bbvp-printed, sbclist, bbwc, bbvp, fast]
timeout: 5h
