package schema

// PositionKey holds, on an edge that a nested import made from a list, the target's place in it.
const PositionKey = "_index"

// IdentifierKeys lists the members that may identify a nested entity, the first that it has counting.
var IdentifierKeys = []string{"identifier", "pid", "@id", "id", IDKey}

// BookkeepingKeys lists what an import adds to a nested entity's own members.
var BookkeepingKeys = []string{IDKey, AltIDsKey}
