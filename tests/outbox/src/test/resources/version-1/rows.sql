INSERT INTO eventweaver_outbox (listener, signature, bean, event, payload, strand, keyed, origin, created, due, attempts, failure) VALUES
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'shop.Placed', '{"id":1,"customer":1}', 101, FALSE, '5f3a9c0e1b2d4f68:1:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'shop.Placed', '{"id":2,"customer":2,"coupon":"since removed"}', 102, FALSE, '5f3a9c0e1b2d4f68:2:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'shop.Placed', '{"id":3,"cust', 103, FALSE, '5f3a9c0e1b2d4f68:3:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'java.lang.ProcessBuilder', '{}', 103, FALSE, '5f3a9c0e1b2d4f68:4:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Grump#on', '(shop.Placed)', 'grump', 'shop.Placed', '{"id":5,"customer":5}', 105, FALSE, '5f3a9c0e1b2d4f68:5:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'shop.Renamed', '{"id":6,"customer":6}', 106, FALSE, '5f3a9c0e1b2d4f68:6:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'shop.Placed', '{"id":7,"customer":7}', 103, FALSE, '5f3a9c0e1b2d4f68:7:0', 1767225600000, 1767225600000, 0, NULL),
('shop.Ledger#book', '(shop.Placed)', 'ledger', 'shop.Placed', '{"id":8,"customer":9}', 329142614513238435, TRUE, '5f3a9c0e1b2d4f68:8:0', 1767225600000, NULL, 11, 'java.io.IOException: no mail today');
