package shop;

record OrderPlaced(long id, String item, int quantity) {}
