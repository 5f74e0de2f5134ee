SELECT sum(amount) FROM sale;
SELECT shop_id, count(*) FROM sale GROUP BY 1;
UPDATE sale SET till = 'front' WHERE till IS NULL;
SELECT till, sum(amount) FROM sale GROUP BY 1;
