# The paper's figures of time and memory as p and q grow.
version: 1
graphs: [DH, SE, AS, KDD]
p: 3-5
q: 3-7
timeout: 5h
