package shop;

public record Placed(int id, int customer) {}
