# The layouts of files that publishers give out. A table has one if its header has all the columns
# in `header`. `options` are the reading flags that then apply, unless the user gives their own.
# `neither` are the values that are neither sign, and which --neutral can turn into one.

# https://voteview.com/articles/data_help_votes
- title: Voteview's votes
  header: [congress, chamber, rollnumber, icpsr, cast_code]
  options:
    columns: icpsr,congress+chamber+rollnumber,cast_code
    positive: 1-3
    negative: 4-6
  neither: 7-9
  assumes: >-
    Codes 1 to 3 are yea, 4 to 6 are nay, and the others are no edge. The President may be among the
    voters. Voteview's file of members has that id, and --where 'icpsr!=ID' leaves it out.

# votes.csv, in which a voter who changes their mind gets a second row.
- title: the votes of a Pol.is export
  header: [timestamp, comment-id, voter-id, vote]
  options:
    columns: voter-id,comment-id,vote
    positive: "1"
    negative: "-1"
    latest: timestamp
    duplicates: last
  neither: "0"
  assumes: >-
    A voter's latest vote stands, and a pass is no edge. Statements that the moderator rejected are
    included. They have moderated=-1 in comments.csv, and --where 'comment-id!=ID' leaves one out.

# participants-votes.csv
- title: the matrix of a Pol.is export
  header: [participant, group-id, n-comments, n-votes, n-agree, n-disagree]
  options:
    format: matrix
    ignore_columns: [xid, group-id, n-comments, n-votes, n-agree, n-disagree]
    positive: "1"
    negative: "-1"
  neither: "0"
  assumes: The summary columns are left out, and a pass is no edge. Rejected statements are included.

# https://communitynotes.x.com/guide/en/under-the-hood/download-data
# Ratings from before 2021-06-30 have no helpfulnessLevel, and older files call the rater participantId.
- &notes
  title: Community Notes ratings
  header: [noteId, raterParticipantId, createdAtMillis, helpfulnessLevel]
  options: &notes-options
    columns: raterParticipantId,noteId,helpfulnessLevel
    positive: HELPFUL
    negative: NOT_HELPFUL
    latest: createdAtMillis
    duplicates: last
  neither: SOMEWHAT_HELPFUL
  older_sign: [helpful, notHelpful]
  assumes: Helpful is positive, not helpful is negative, and somewhat helpful is no edge.

- <<: *notes
  header: [noteId, participantId, createdAtMillis, helpfulnessLevel]
  options:
    <<: *notes-options
    columns: participantId,noteId,helpfulnessLevel

- title: Birdwatch's ratings
  header: [noteId, participantId, createdAtMillis, helpful, notHelpful]
  options:
    columns: participantId,noteId,helpful/notHelpful
    latest: createdAtMillis
    duplicates: last
  assumes: Helpful is positive, and not helpful is negative.

# https://omnipathdb.org/interactions
- title: OmniPath's interactions
  header: [source, target, is_directed, is_stimulation, is_inhibition]
  options:
    columns: source,target,is_stimulation/is_inhibition
  assumes: >-
    Sources are left and targets right. Stimulation is positive, inhibition is negative, and both or
    neither is no edge. If the file has the consensus columns, they settle a row with both: give
    --columns source,target,consensus_stimulation/consensus_inhibition.

# The votes.csv of a LegiScan dataset.
- title: LegiScan's votes
  header: [roll_call_id, people_id, vote, vote_desc]
  options:
    columns: people_id,roll_call_id,vote_desc
  assumes: Yea is positive, nay is negative, and the others are no edge.

# The vote files of https://github.com/unitedstates/congress. The Vice President's vote has no id.
- title: the votes of unitedstates/congress
  header: [vote_id, vote, votes.id]
  options:
    columns: votes.id,vote_id,vote
    missing: ""
  assumes: Yea and aye are positive, nay and no are negative, and the others are no edge.

# A vote event of Open States as JSON, and the vote_people.csv of its bulk data.
- &states
  title: the votes of Open States
  header: [id, votes.voter_name, votes.option]
  options: &states-options
    columns: votes.voter_name,id,votes.option
    positive: "yes"
    negative: "no"
    missing: ""
  neither: other,paired
  assumes: Yes is positive, no is negative, and the others are no edge. Namesakes count as one voter.

- <<: *states
  header: [vote_event_id, option, voter_name]
  options:
    <<: *states-options
    columns: voter_name,vote_event_id,option

- title: the roll calls of the Bundestag
  header: [Wahlperiode, Sitzungnr, Abstimmnr, ja, nein, Bezeichnung]
  options:
    columns: Bezeichnung,Wahlperiode+Sitzungnr+Abstimmnr,ja/nein
  assumes: Ja is positive, nein is negative, and the others are no edge.

# https://eigentaste.berkeley.edu/dataset/
- title: Jester's ratings
  header: []
  counts_all_but: 99
  options:
    format: matrix
    ignore_columns: ["1"]
    missing: "99.0"
  assumes: >-
    Column 1 counts a user's ratings, and 99 is no rating. Each rating has its own sign. For the
    paper's signs, give --positive '>6'.

# In these reviews, the threshold between good and bad is left to the user.
- title: Yelp's reviews
  header: [review_id, user_id, business_id, stars]
  options:
    columns: user_id,business_id,stars
  assumes: &reviews Reviewers are left, and the stars give the sign.

# Amazon Reviews 2023. Its parent_asin is what the earlier sets call asin.
- title: Amazon reviews
  header: [user_id, parent_asin, rating, timestamp]
  options:
    columns: user_id,parent_asin,rating
  assumes: *reviews

- title: Amazon reviews
  header: [reviewerID, asin, overall]
  options:
    columns: reviewerID,asin,overall
  assumes: *reviews
