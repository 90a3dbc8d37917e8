-- Gives the highest product id that was ever ordered, which a restored catalog may not know.
create index order_items_product on order_items (product_id);
