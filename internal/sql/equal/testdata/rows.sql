INSERT INTO dept VALUES (1, 'a', 'x', 10), (2, 'B', NULL, NULL), (3, 'a', NULL, 5), (4, 'idle', 'y', 0);
INSERT INTO emp VALUES (1, 'al', 'clerk', NULL, 1, 10, NULL, '2024-01-31'), (2, 'Bo', 'clerk', 1, 1, 10, 1, '2024-02-01'),
  (3, 'al', NULL, 1, 2, 30, 0, NULL), (4, 'cy', 'chief', 3, 3, 0, 5, '2023-12-31'), (5, 'di', NULL, 3, 1, 25, NULL, '2024-02-29');
INSERT INTO t VALUES (2, 1, 'a', true), (1, 2, 'B', false), (1, 2, 'B', false), (1, 3, 'ab', NULL), (NULL, 1, NULL, true),
  (3, NULL, '', NULL), (NULL, NULL, 'A', false), (2, 2, 'a', true);
INSERT INTO u VALUES (1, 1), (1, 1), (1, 2), (3, NULL), (NULL, 2), (4, 4), (2, 7);
INSERT INTO odd VALUES
  (1.0, 1.00, 1, 0, '1 day', 'a', 'a', 'low', (1, 'a'), '{1,2}', '{"a": 1.0, "b": 2}', '<(0,0),1>'),
  (1.00, 1.0, 2.5, '-0', '24 hours', 'a ', 'A', 'high', (NULL, NULL), '{{1,2},{3,NULL}}', '{"a": 1.00}', '<(0,0),NaN>'),
  (1.5, 0.24, 'NaN', 'NaN', '1 month', 'b', 'b', 'mid', (1, NULL), '{}', 'null', NULL),
  (0.24, 3, NULL, 0.1, '30 days', NULL, 'B', NULL, NULL, '[2:3]={1,2}', '[1, 1]', NULL),
  ('NaN', NULL, 0, 1e17, NULL, 'c', NULL, 'low', (2, 'b'), NULL, NULL, NULL),
  (NULL, 2, 0, 1, NULL, 'c', NULL, 'low', (2, 'b'), '{NULL}', NULL, NULL);
INSERT INTO huge VALUES (1, 'Infinity', 2), (1, 'Infinity', -1), (2, 'NaN', 1), (2, 1, NULL), (3, 2, 2), (3, 2, 0.5), (4, NULL, 1);
INSERT INTO event VALUES ('2024-01-31 23:30', '2024-01-31 23:30+00', '2024-01-31', 1), ('2024-02-01', '2024-02-01 00:00+00', '2024-02-01', 2),
  ('2024-02-01 09:15', '2024-02-01 09:15+00', '2024-02-29', 3), ('2005-06-01', '2005-06-01 00:00+00', '2005-06-01', 4),
  ('infinity', 'infinity', '-infinity', 5), (NULL, NULL, NULL, 6), ('2024-12-30 12:00', '2024-12-30 12:00+00', '2024-12-30', NULL);
INSERT INTO parent VALUES (1, 1);
INSERT INTO child VALUES (1, 2);
INSERT INTO login VALUES ('a', true, 1), ('a', false, 1), ('a', false, 1), (NULL, true, 1), (NULL, true, 1), ('b', true, 2);
