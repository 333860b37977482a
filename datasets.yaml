# Every dataset that sbc knows. docs/datasets.md explains the keys.
#
# `paper` holds the figures of Kiran, Das, Banerjee and Ray (SEA 2026) at (3,3). An algorithm that
# is missing there ran past 5 hours. The paper labels its memory MB, but the figures only fit as GB.
version: 1

datasets:
  drug-human:
    title: Drugs that activate or inhibit human targets
    code: DH
    aliases: [drugs]
    sources:
      - url: https://raw.githubusercontent.com/Mekala-kiran/Hybrid_BB2k/597eee45c6c9903ac185d867eb8829d4f441bf32/Dh_sign.txt
        sha256: "aaafd77007435d74a3236b2a9a92ab4128d1bc3c0f393d0de154315aa0b5da3c"
    graph_sha256: "bf2a7378f7d014183c93270adb00d3f1993d87259191fc31de66347aca267997"
    by_hand: Get Dh_sign.txt from https://github.com/Mekala-kiran/Hybrid_BB2k.
    import_by_sizes: true
    sizes: {left: 820, right: 1315, edges: 4128}
    credit: Torres and Altafini, BMC Systems Biology 10:74, 2016; edge list by Kiran
    licence: none stated
    paper:
      count: 92818
      seconds: {sbclist: 0.755, bbwc: 0.05, bbvp: 0.01}
      gigabytes: {sbclist: 0.006, bbwc: 0.005, bbvp: 0.003}

  derr-senate:
    title: Votes in the first ten US Senates
    code: SE
    aliases: [senate]
    sources:
      - url: https://raw.githubusercontent.com/tylersnetwork/signed_bipartite_networks/3fceafe6894a73e2b1c71c77ba4dfffa16340fe1/data/senate1to10_cikm2019_balance_in_signed_bipartite_networks.txt
        sha256: "57f4b4ebca7b0c2f87901bfc0a698eb1b0da55f962919105170da19e4fd2d8d8"
    graph_sha256: "980e744bab4e6a80810d564fc85fdbe44890a8c71934f2952ae213f57191a852"
    by_hand: &derr-by-hand >-
      Get the file from data/ at https://github.com/tylersnetwork/signed_bipartite_networks.
    sizes: {left: 145, right: 1056, edges: 27083}
    credit: &derr Derr, Johnson, Chang and Tang, "Balance in Signed Bipartite Networks", CIKM 2019
    licence: &derr-licence MIT, copyright 2019 Tyler Derr
    paper:
      count: 1261215333
      seconds: {sbclist: 1937, bbwc: 3.77572, bbvp: 0.81424}
      gigabytes: {sbclist: 0.682, bbwc: 0.008, bbvp: 0.007}

  derr-house:
    title: Votes in the first ten US Houses of Representatives
    code: HO
    aliases: [house]
    sources:
      - url: https://raw.githubusercontent.com/tylersnetwork/signed_bipartite_networks/3fceafe6894a73e2b1c71c77ba4dfffa16340fe1/data/house1to10_cikm2019_balance_in_signed_bipartite_networks.txt
        sha256: "097b498f25f49dfa19e169d1aff20dac7b8569b994d6426b42a15fed34274089"
    graph_sha256: "6034ae83cb1fb85f1f6773cfc8b2e0818f8277b1b4b1ffa4f6f0b9bb2f2ce6ac"
    by_hand: *derr-by-hand
    sizes: {left: 515, right: 1281, edges: 114378}
    credit: *derr
    licence: *derr-licence
    paper:
      count: 101165915954
      seconds: {bbwc: 231.848, bbvp: 41.381}
      gigabytes: {bbwc: 0.025, bbvp: 0.020}

  # Not bipartite: the paper's sizes come from taking the two columns as the sides.
  konect-astro:
    title: Co-authors in arXiv astro-ph
    code: AS
    aliases: [astro]
    sources:
      - url: http://konect.cc/files/download.tsv.ca-AstroPh.tar.bz2
      - url: https://raw.githubusercontent.com/pnzrdlr17/DFS_Semi_Streaming/2f0d39026aed699239235aebd47614aaebb3946d/input/ArxAP/download.tsv.ca-AstroPh.tar.bz2
        sha256: "b2653b4c3f28ef1e819f6cfef96a97437075b201dabee37dd8f9f36c0b55bd30"
    content_sha256: "4ea35537aa0f8d85f681a2bff20ae4c995cbfe5bf2848efecdce15de5a7039c0"
    by_hand: Get KONECT's download.tsv.ca-AstroPh.tar.bz2, or its out.ca-AstroPh, from any copy.
    read: {format: edges, member: out.ca-AstroPh}
    signs: &random {random_signs: 0.7, sign_seed: 1}
    sizes: {left: 13643, right: 18446, edges: 198050}
    credit: >-
      Leskovec, Kleinberg and Faloutsos, "Graph Evolution: Densification and Shrinking Diameters",
      TKDD 2007; Kunegis, "KONECT", WWW Companion 2013
    licence: none stated; KONECT asks for a citation
    paper:
      count: 52586996
      seconds: {sbclist: 493.240, bbwc: 44.848, bbvp: 7.381}
      gigabytes: {sbclist: 0.193, bbwc: 0.053, bbvp: 0.030}

  konect-nips:
    title: Words in NIPS papers
    code: NIPS
    sources:
      - url: http://konect.cc/files/download.tsv.bag-nips.tar.bz2
      - url: https://archive.ics.uci.edu/ml/machine-learning-databases/bag-of-words/docword.nips.txt.gz
        sha256: "d45f9f7ceeadf118117e14346f018273007b765593a4dbe02915d37a1faa58b7"
      - url: https://raw.githubusercontent.com/giuseppedib/LDA/d24804091680c245c3b629e7aefdad5968e4847e/docword.nips.txt
    by_hand: >-
      Get docword.nips.txt.gz from "Bag of Words" in the UCI Machine Learning Repository, or
      KONECT's download.tsv.bag-nips.tar.bz2.
    read: {format: edges, member: out.bag-nips}
    signs: *random
    sizes: {left: 1500, right: 12375, edges: 746315, extra_edges: 1}
    credit: UCI Machine Learning Repository, "Bag of Words"; Kunegis, "KONECT", WWW Companion 2013
    licence: not confirmed
    paper:
      count: 964030000000
      printed: 964.03 B
      seconds: {bbwc: 15717, bbvp: 3840}
      gigabytes: {bbwc: 0.17, bbvp: 0.133}

  konect-jester:
    title: Ratings of jokes in Jester 2
    code: JE
    aliases: [jester]
    sources:
      - url: http://konect.cc/files/download.tsv.jester2.tar.bz2
      # Column 1 is a count. 99.0 leaves out the unrated cells, and keeps user 99 and joke 99.
      - url: https://raw.githubusercontent.com/PacktPublishing/Machine-Learning-for-Time-Series-with-Python/f76b589b83c260563bee1515e393260f5a68c96a/chapter11/jesterfinal151cols.csv
        read: {format: matrix, header: false, ignore_columns: "1"}
        signs: {missing: "99.0"}
    by_hand: >-
      Get KONECT's download.tsv.jester2.tar.bz2, or its out.jester2, from any copy. The files on
      the Jester site have other users, and do not match.
    read: {format: edges, member: out.jester2}
    signs: {positive: ">6"}
    sizes: {left: 50692, right: 140, edges: 1728847}
    credit: Goldberg, Roeder, Gupta and Perkins, "Eigentaste", Information Retrieval 4(2), 2001
    licence: free for research, with that citation
    paper:
      count: 1000000000000
      printed: 1.00 T
      differs: any graph of the printed sizes has at least 1,468,541,694,945, whatever its signs
      seconds: {bbwc: 1741, bbvp: 351}
      gigabytes: {bbwc: 0.331, bbvp: 0.272}

  renchi-kdd:
    title: KDD Cup 2012
    code: KDD
    by_hand: >-
      Download KDDCup2012 from
      https://drive.google.com/drive/folders/11fm6L0lBDPLUKA9CToL0zqxkwhst0rEE, which
      https://renchi.ac.cn/datasets/ links to. The edges are in graph.txt.new.
    read: &renchi-read {format: edges, member: graph.txt.new}
    signs: *random
    sizes: {left: 255170, right: 1848114, edges: 2766393, extra_edges: 1}
    credit: &renchi >-
      Yang, "Efficient and Effective Similarity Search over Bipartite Graphs", WWW 2022
    licence: &renchi-licence none stated; the page asks for a citation
    paper:
      count: 10621521
      seconds: {sbclist: 217.075, bbwc: 87, bbvp: 8.211}
      gigabytes: {sbclist: 1.117, bbwc: 0.747, bbvp: 0.626}

  renchi-aol:
    title: AOL queries and clicks
    code: AOL
    by_hand: >-
      Download AOL from https://drive.google.com/drive/folders/11fm6L0lBDPLUKA9CToL0zqxkwhst0rEE,
      which https://renchi.ac.cn/datasets/ links to. The edges are in graph.txt.new.
    read: *renchi-read
    signs: *random
    sizes: {left: 4811647, right: 1632788, edges: 10741953, extra_edges: 1}
    credit: *renchi
    licence: *renchi-licence
    paper:
      count: 83736979
      seconds: {bbvp: 1764}
      gigabytes: {bbvp: 2.241}

  konect-epinions:
    title: Ratings of products on Epinions
    code: EP
    aliases: [epinions]
    sources:
      - url: http://konect.cc/files/download.tsv.epinions-rating.tar.bz2
      - url: https://networks.skewed.de/net/epinions/files/ratings.csv.zip
        read: {member: edges.csv, columns: "1,2,3"}
      - url: https://nrvis.com/download/data/dynamic/rec-epinions-user-ratings.zip
    by_hand: >-
      Get KONECT's download.tsv.epinions-rating.tar.bz2 from any copy, or rec-epinions-user-ratings
      from https://networkrepository.com. KONECT's "epinions" is another graph.
    read: {format: edges, member: out.epinions-rating}
    signs: {positive: ">=4"}
    sizes: {left: 120492, right: 755760, edges: 13668320}
    credit: >-
      Massa and Avesani, "Controversial Users Demand Local Trust Metrics", AAAI 2005; Kunegis,
      "KONECT", WWW Companion 2013; Peixoto, Netzschleuder, 2020; Rossi and Ahmed, Network
      Repository, AAAI 2015
    licence: not confirmed
    paper:
      count: 497950000000000
      printed: 497.95 T
      seconds: {bbvp: 8346}
      gigabytes: {bbvp: 2.312}

  derr-bonanza:
    title: Buyers rating sellers on Bonanza
    aliases: [bonanza]
    sources:
      - url: https://raw.githubusercontent.com/tylersnetwork/signed_bipartite_networks/3fceafe6894a73e2b1c71c77ba4dfffa16340fe1/data/bonanza_cikm2019_balance_in_signed_bipartite_networks.txt
        sha256: "2e49ca6494870b610add2e5540429b65b6c9b75a39530efb20b82e00e67fc8ba"
    by_hand: *derr-by-hand
    sizes: {left: 7919, right: 1973, edges: 36543}
    credit: *derr
    licence: *derr-licence

  review:
    title: Reviewers accepting or rejecting papers
    sources:
      - url: https://raw.githubusercontent.com/huangjunjie-cs/SBGNN/c946af3bf689228c1885e6abf3a5bb6ff5cdc2fd/experiments-data/review-cikm2021.txt
        sha256: "cd8312a4ea7b9c5e079ff38ebdf3aadee688fb1f7aa1e0cbd924f9e469b4df8d"
    by_hand: Get experiments-data/review-cikm2021.txt from https://github.com/huangjunjie-cs/SBGNN.
    sizes: {left: 182, right: 304, edges: 1170}
    credit: Huang, Shen, Cao, Tao and Cheng, "Signed Bipartite Graph Neural Networks", CIKM 2021
    licence: MIT, copyright 2021 huangjunjie-cs

  un-votes:
    title: Votes in the UN General Assembly
    sources:
      - url: https://raw.githubusercontent.com/dgrtwo/unvotes/7eb7034314ff79c49c9e0785fcd9d216fa04cf14/data/un_votes.rda
        sha256: "cf814a48bc536e8f87f8e027942ac515fe6aae9d63cd71dd88ed718b14887e87"
    by_hand: Get data/un_votes.rda from https://github.com/dgrtwo/unvotes.
    read: {columns: "country,rcid,vote"}
    sizes: {left: 199, right: 6203, edges: 759212}
    credit: Voeten, "Data and Analyses of Voting in the UN General Assembly", 2013; Robinson, unvotes
    licence: the package is MIT

  polis-bowling-green:
    title: A Pol.is conversation in Bowling Green, Kentucky
    sources:
      - url: https://raw.githubusercontent.com/compdemocracy/openData/0bc2ce0f32c673f68da20b57bce15c457aa787b5/american-assembly.bowling-green/participants-votes.csv
        sha256: "63c6e30c36d9f5338516f3a0c77b08e3518c20b707b321e26c54cd6218a2ab4d"
    by_hand: &polis-by-hand >-
      Get the conversation's participants-votes.csv from https://github.com/compdemocracy/openData.
    signs: &polis-signs {positive: "1", negative: "-1"}
    sizes: {left: 1943, right: 896, edges: 148399}
    credit: &polis The Computational Democracy Project
    licence: CC BY 4.0

  polis-taiwan:
    title: A Pol.is conversation on Uber in Taiwan
    sources:
      - url: https://raw.githubusercontent.com/compdemocracy/openData/0bc2ce0f32c673f68da20b57bce15c457aa787b5/vtaiwan.uberx/participants-votes.csv
        sha256: "09b4e493145b9158efdff4953ee7d438aa1b4a42aae308a0d09cc36ffae956f0"
    by_hand: *polis-by-hand
    signs: *polis-signs
    sizes: {left: 1810, right: 197, edges: 42923}
    credit: *polis
    licence: CC BY 4.0

  # Stand-ins have the exact sizes of the paper's large datasets. Their degrees are made up.
  standin-nips:
    title: Synthetic stand-in for NIPS
    generate: {left: 1500, right: 12375, edges: 746315,
               left_offset: 3000, right_offset: 40, percent_positive: 70}

  standin-jester:
    title: Synthetic stand-in for JE
    generate: {left: 50692, right: 140, edges: 1728847,
               left_offset: 5000, right_offset: 12, percent_positive: 30}

  standin-kdd:
    title: Synthetic stand-in for KDD
    generate: {left: 255170, right: 1848114, edges: 2766393,
               left_offset: 40, right_offset: 150, percent_positive: 70}

  standin-aol:
    title: Synthetic stand-in for AOL
    generate: {left: 4811647, right: 1632788, edges: 10741953,
               left_offset: 2000, right_offset: 50, percent_positive: 70}

  standin-epinions:
    title: Synthetic stand-in for EP
    generate: {left: 120492, right: 755760, edges: 13668320,
               left_offset: 25, right_offset: 3000, percent_positive: 90}

  demo-drugs:
    title: Synthetic, sparse with hubs
    generate: {left: 800, right: 1300, edges: 12000,
               left_offset: 8, right_offset: 10, percent_positive: 60}

  demo-votes:
    title: Synthetic, small and dense
    generate: {left: 100, right: 600, edges: 16000,
               left_offset: 200, right_offset: 400, percent_positive: 55}

  demo-ratings:
    title: Synthetic, with many users and few items
    generate: {left: 6000, right: 140, edges: 120000,
               left_offset: 2000, right_offset: 25, percent_positive: 80}
