package hotel;

import org.springframework.data.repository.CrudRepository;

public interface Rooms extends CrudRepository<Room, Room.Key> {}
