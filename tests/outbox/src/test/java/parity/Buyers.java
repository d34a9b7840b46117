package parity;

import org.springframework.data.repository.CrudRepository;

public interface Buyers extends CrudRepository<Buyer, Integer> {}
