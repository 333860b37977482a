# The paper's figures of time and memory as p and q grow.
version: 1
graphs: [DH, SE, AS, KDD]
p: 3-5
q: 3-7
algorithms: [sbclist-printed, bbwc-printed, bbvp-printed, sbclist, bbwc, bbvp, fast]
timeout: 5h
