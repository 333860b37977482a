# Three small generated graphs. It needs no network, and takes seconds.
version: 1
graphs: [demo-drugs, demo-votes, demo-ratings]
p: 3
q: 3
repeat: 1
timeout: 5s
