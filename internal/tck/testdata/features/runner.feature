Feature: Each kind of step that the runner knows

  Scenario: Entities
    Given the pair graph
    When executing query:
      """
      MATCH p = (b:Island)<-[r]-() RETURN b, r, p
      """
    Then the result should be, in any order:
      | b                          | r                   | p                                                                     |
      | (:Island:Port {name: 'b'}) | [:FERRY {hours: 2}] | <(:Port:Island {name: 'b'})<-[:FERRY {hours: 2}]-(:Port {name: 'a'})> |
    And no side effects

  Scenario: Order
    Given any graph
    And parameters are:
      | numbers | [2.0, 1] |
    When executing query:
      """
      UNWIND $numbers AS number RETURN number, [7, 8] AS pair ORDER BY number
      """
    Then the result should be, in order:
      | number | pair   |
      | 1      | [7, 8] |
      | 2.0    | [7, 8] |

  Scenario: Writes
    Given an empty graph
    And having executed:
      """
      CREATE (:Crate {weight: 1})
      """
    When executing query:
      """
      MATCH (c:Crate) SET c.weight = 2
      """
    Then the result should be empty
    And the side effects should be:
      | +properties | 1 |
      | -properties | 1 |

  Scenario: Procedures
    Given any graph
    And there exists a procedure test.tags(id :: INTEGER?) :: (tag :: STRING?):
      | id | tag   |
      | 1  | 'dry' |
      | 1  | 'old' |
      | 2  | 'wet' |
    When executing query:
      """
      CALL test.tags(1) YIELD tag RETURN collect(tag) AS tags
      """
    Then the result should be (ignoring element order for lists):
      | tags           |
      | ['old', 'dry'] |

  Scenario Outline: Errors
    Given any graph
    When executing query:
      """
      RETURN <expression>
      """
    Then a <kind> should be raised at <phase>: <detail>

    Examples:
      | expression     | kind          | phase        | detail            |
      | missing        | SyntaxError   | compile time | UndefinedVariable |
      | range(1, 2, 0) | ArgumentError | runtime      | NumberOutOfRange  |
