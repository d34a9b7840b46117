package shop;

record StockLow(String item) {}
