package shop;

record StockLow(String item, int left) {}
