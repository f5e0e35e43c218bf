CREATE (:Port {name: 'a'})-[:FERRY {hours: 2}]->(:Port:Island {name: 'b'})
