package checked;

import org.springframework.data.jpa.repository.JpaRepository;

interface Customers extends JpaRepository<Customer, Long> {
  default Customer load(long id) {
    return findById(id).orElseThrow();
  }
}
