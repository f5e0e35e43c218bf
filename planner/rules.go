package planner

type ruleName string

// The rules that act within order_joins, as choices that it may make.
const (
	orderJoins          ruleName = "order_joins"
	reorderPatterns     ruleName = "reorder_patterns"
	mergeMatches        ruleName = "merge_matches"
	unrollLengths       ruleName = "unroll_lengths"
	proveEdgesDistinct  ruleName = "prove_edges_distinct"
	seekIndexes         ruleName = "seek_indexes"
	skipRowGroups       ruleName = "skip_row_groups"
	intersectLists      ruleName = "intersect_lists"
	joinByHash          ruleName = "join_by_hash"
	maskNodes           ruleName = "mask_nodes"
	countWithoutListing ruleName = "count_without_listing"
	collapseRows        ruleName = "collapse_rows"
	searchFrontiers     ruleName = "search_frontiers"
	joinSubtotals       ruleName = "join_subtotals"
	replanConditions    ruleName = "replan_conditions"
	separateOptionals   ruleName = "separate_optionals"
	splitAggregates     ruleName = "split_aggregates"
	sampleHubs          ruleName = "sample_hubs"
	implyConditions     ruleName = "imply_conditions"
	splitPatterns       ruleName = "split_patterns"
)

// These act on their own, and order_joins goes along with them.
const (
	measurePaths ruleName = "measure_paths"
	cutOffRows   ruleName = "cut_off_rows"
)

type rule struct {
	name ruleName
	// apply is nil for a choice within order_joins.
	apply func(*planner)
}

// rules run in this order. Each is in the file of its name.
var rules = []rule{
	{"inline_subqueries", (*planner).inlineSubqueries},
	{"count_rows", (*planner).countRows},
	{"simplify_expressions", (*planner).simplifyExpressions},
	{"drop_unused", (*planner).dropUnused},
	{"require_optionals", (*planner).requireOptionals},
	{"push_filters", (*planner).pushFilters},
	{"inline_projections", (*planner).inlineProjections},
	{measurePaths, (*planner).measurePaths},
	{"keep_top", (*planner).keepTop},
	{"defer_projections", (*planner).deferProjections},
	{orderJoins, (*planner).orderJoins},
	{separateOptionals, nil},
	{splitAggregates, nil},
	{reorderPatterns, nil},
	{mergeMatches, nil},
	{unrollLengths, nil},
	{proveEdgesDistinct, nil},
	{seekIndexes, nil},
	{skipRowGroups, nil},
	{intersectLists, nil},
	{joinByHash, nil},
	{maskNodes, nil},
	{countWithoutListing, nil},
	{collapseRows, nil},
	{searchFrontiers, nil},
	{joinSubtotals, nil},
	{replanConditions, nil},
	{sampleHubs, nil},
	{implyConditions, nil},
	{splitPatterns, nil},
	{"reduce_branches", (*planner).reduceBranches},
	{"take_census", (*planner).takeCensus},
	{"search_vectors", (*planner).searchVectors},
	{"group_by_nodes", (*planner).groupByNodes},
	{"remember_values", (*planner).rememberValues},
	{"hoist_properties", (*planner).hoistProperties},
	{"aggregate_early", (*planner).aggregateEarly},
	{"share_properties", (*planner).shareProperties},
	{"group_in_pieces", (*planner).groupInPieces},
	{"cut_off_groups", (*planner).cutOffGroups},
	{"walk_indexes", (*planner).walkIndexes},
	{"parallelize", (*planner).parallelize},
	{cutOffRows, (*planner).cutOffRows},
}

// RuleNames lists the rules that can be switched off.
func RuleNames() []string {
	var names []string
	for _, r := range rules {
		if r.name != orderJoins {
			names = append(names, string(r.name))
		}
	}
	return names
}
