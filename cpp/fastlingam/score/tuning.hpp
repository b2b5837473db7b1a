// The constants that the order search and its scores were tuned with. They were chosen on
// simulations, except where a comment names a real set.
#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam::tuning {

// The penalty -------------------------------------------------------------------------------------

/// With many rows, any slight misfit shows as a crowd of tiny edges, which must not lower the
/// penalty. So a partial correlation under this has to pay twice BIC's. NetSim informed the value.
inline constexpr double kSlightCorrelation = 0.04;
/// AIC's penalty is 1, and under twice that accidents crowd in whatever the density of real edges.
inline constexpr double kMinAdaptedPenalty = 2;
/// That density is judged in a window of z-scores. It starts this far under the largest that chance
/// gives, and is wide enough to hold some edges of a small graph.
inline constexpr double kWindowLead = 0.3;
inline constexpr double kWindowWidth = 2.5;
/// Searching orders finds this many times the accidents that a fixed order has.
inline constexpr double kAccidentsFromSearch = 1.5;
/// Scores are cached across changes of the penalty, so what they hold of it rests on this one.
inline constexpr double kNominalPenalty = 4;
/// A smaller group cannot tell whether it has an edge.
inline constexpr Index kMinRowsPerGroup = 30;

/// A pair of rare values is judged like any other if it has this share of its apparent evidence.
inline constexpr double kMinShareOfApparent = 0.85;

// Residuals that stay correlated ------------------------------------------------------------------

/// Fewer variables have too few pairs to judge by, and more add nothing but time.
inline constexpr Index kMinForInflation = 100;
inline constexpr Index kMaxForInflation = 1000;
/// Clean simulations stay under 1.25, however dense.
inline constexpr double kMinInflation = 1.5;
/// No pair counts for more, so that a few missed edges do not pass for a crowd.
inline constexpr double kMaxSquaredScore = 100;

// Modules -----------------------------------------------------------------------------------------

/// A smaller module has too few pairs to judge a penalty by. All pairs in one are candidates, which
/// a larger one could not afford.
inline constexpr Index kMinModule = 8;
inline constexpr Index kMaxModule = 100;
/// One with a larger share of the variables sets the table's penalty anyway.
inline constexpr double kMaxShareOfTable = 0.75;
/// The edges for each member. Triangles that merely touch have fewer.
inline constexpr double kMinEdgesInModule = 1.5;
/// The share of its members' edges that stay inside. Less, and it is just a thick spot in a crowd.
inline constexpr double kMinShareInModule = 0.6;
/// Its penalty as a share of the table's first. A thick spot of a sparse graph stays above this.
inline constexpr double kMaxModulePenalty = 0.5;
/// The edges that a lower penalty admits bring in more members, but seldom after this many rounds.
inline constexpr int kMaxModuleRounds = 3;

// Each group's own edges --------------------------------------------------------------------------

/// The shares of groups that have an edge lie evenly on the scale of log odds. The odds reach this
/// many times the number of groups, so that the ends stand for one group alone and for all.
inline constexpr Index kShares = 9;
inline constexpr double kShareOddsPerGroup = 20;
/// The strengths of edges start at this z-score, under which an edge could pass for none. They rise
/// by a factor, and each is spread by a share of itself that fills the gaps.
inline constexpr double kWeakestScore = 2;
inline constexpr Index kStrengths = 8;
inline constexpr double kStrengthStep = 1.5;
inline constexpr double kStrengthSpread = 0.2;
/// Between these z-scores, the noise's shape can overturn what a group's correlations say.
inline constexpr double kMinDoubtfulScore = 1.5;
inline constexpr double kMaxDoubtfulScore = 5;
/// Even weights count as this many edges, so that a small graph rules nothing out.
inline constexpr double kPriorEdges = 2;
/// More rounds of EM change next to no edge.
inline constexpr int kPriorRounds = 10;

// The scores --------------------------------------------------------------------------------------

/// Where the model fails, a wrong edge can reshape a residual and gain in proportion to the rows.
/// So shapes count only enough to break ties.
inline constexpr double kCopulaShapeWeight = 0.02;
/// A filled cell is a Gaussian draw, so a column that is mostly filled looks like the effect of all
/// its neighbours. Its rows do not count in the shape of a residual whose variance it would change
/// by this much. Leaving out rows for fewer filled cells adds more noise than it removes bias.
inline constexpr double kMaxShareWhenBlurring = 0.5;
inline constexpr double kMinBlur = 0.05;
/// A residual whose shape gains fewer nats than this over a Gaussian's could well be one.
inline constexpr double kMinShapeEvidence = 1;
/// The cache takes some tens of megabytes, unless the variables are so many that it would be
/// useless.
inline constexpr Index kCacheSlotsInAll = 1 << 20;
inline constexpr Index kMinCacheSlots = 256;

// Candidates and parents. A share is of the evidence that an edge needs to pay its penalty. -------

/// Small tables can afford long lists of candidates. The length falls smoothly, to a floor that
/// holds nearly all edges of a sparse graph.
inline constexpr Index kCandidatesInAll = 12800;
inline constexpr Index kMinCandidates = 16;
/// A plain correlation can be far weaker than its edge, and that of two residuals somewhat weaker.
inline constexpr double kShareInFirstScan = 0.1;
inline constexpr double kShareInLaterScans = 0.2;
/// Between these two shares, the noise's shape can overturn what the correlations say of an edge.
inline constexpr double kShareWorthTrying = 0.3;
inline constexpr double kShareBeyondDoubt = 2;
/// Each near miss that is tried costs a likelihood, and the weaker ones seldom win.
inline constexpr Index kMaxNearMissesTried = 6;
/// Trying every child of a hub in the family of every other would take quadratic time.
inline constexpr Index kMaxSiblings = 40;

// Moves -------------------------------------------------------------------------------------------

/// A reinsertion gives up after changing the graph this many times in a row without a gain.
inline constexpr int kPatience = 8;
/// A trial that has lost this many edges' penalty, and these nats a row, does not recover.
inline constexpr double kHopelessEdges = 10;
inline constexpr double kHopelessPerRow = 0.1;
/// Each later variable that is tried as a parent costs as much as a reversal.
inline constexpr Index kMaxLaterParents = 2;
/// Repairs of a reversal seldom win back more than this many edges' penalty, or need more rounds.
inline constexpr double kRepairableEdges = 4;
inline constexpr int kMaxRepairRounds = 3;
/// With this few variables, all of them can afford to take part in a repair.
inline constexpr Index kMaxForFullRepair = 8;
/// A reversal that would carry more relatives along splits the move between its two ends.
inline constexpr Index kMaxCarried = 256;

// The schedule ------------------------------------------------------------------------------------

/// Every accepted move lowers the score, so these caps only bound the time.
inline constexpr int kMaxSweeps = 6;
inline constexpr int kMaxReversalPasses = 2;
inline constexpr int kMaxExpansions = 2;
/// The work that one pass over all variables or edges may add to what it must do. A small graph is
/// searched thoroughly within it and a large one hardly notices it, with no step in between.
inline constexpr double kSpareWork = 3e7;
/// Few trials use all that they may, so each may have these multiples of its share: see Effort.
inline constexpr double kSharesForRefining = 4;
inline constexpr double kSharesForRepairing = 16;
inline constexpr double kSharesForComparing = 2;
/// Per variable, a good initial order costs about as much as there are variables, and improving a
/// poor one as this times the square of the number of parents.
inline constexpr double kCostOfPoorOrder = 6;
/// Larger batches of trials share out better, and smaller ones clash less.
inline constexpr Index kBatchesPerPass = 6;
inline constexpr Index kMinBatch = 16;
/// A trial that keeps clashing can wait for the next pass.
inline constexpr int kMaxAttempts = 3;
/// A restart takes time about quadratic in the variables, so only 20 or fewer get them all.
inline constexpr Index kMaxRestarts = 40;
inline constexpr Index kRestartBudget = kMaxRestarts * 20 * 20;

// Blocks

/// What each weight of an edge but its first pays. A curve's pay at least BIC's, and it pays for
/// bending at all, as does a noise whose size changes.
inline constexpr double kPenaltyPerWeight = 1.5;
inline constexpr double kPenaltyOfABend = 2;
/// Without curves, the exact likelihood of a table with discrete columns counts for this much, and
/// the Gaussian one for the rest. On real tables the exact one points from discrete columns.
inline constexpr double kTrustWithCategories = 0.1;

}  // namespace fastlingam::tuning
