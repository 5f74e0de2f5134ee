INSERT INTO t VALUES
  (1, 1, 1, 'a', 'a', 'a', 1.5, 1.5, '2020-01-01', '2020-01-01 10:00', '2020-01-01 10:00+00', true, '{1,2}', '{a,b}', '(1,a)', 'sad', '{"a":1}', '{"a":[1,2]}', '<r><e>1</e></r>', 1),
  (2, 1, 2, 'B', 'b', 'b', 2, 2, '2020-01-03', '2020-02-01', '2020-02-01 00:00+00', false, '{3,NULL,3}', '{}', '(,)', 'fine', '{"b":2}', '{"b":2}', '<r/>', 2),
  (3, 2, NULL, 'a', NULL, NULL, 3, 3, '2021-05-05', NULL, NULL, NULL, '{}', NULL, '(2,)', NULL, NULL, NULL, NULL, 3);
INSERT INTO t (id) VALUES (4);
INSERT INTO u VALUES (1, 1, 'x', 'a'), (2, NULL, 'y', NULL), (5, 2, NULL, 'c');
INSERT INTO w VALUES (1, 1, 'p'), (1, 2, 'q'), (2, 1, NULL), (7, 7, 'p');
INSERT INTO parent VALUES (1, 1);
INSERT INTO child VALUES (2, 2, 'c');
INSERT INTO other.u VALUES (1, 'o');
