package dev.eventweaver;

import dev.eventweaver.recording.RecordingExtension;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Records the events of each JUnit Jupiter test, for an {@link ApplicationEvents} parameter or
 * field.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@ExtendWith(RecordingExtension.class)
public @interface RecordApplicationEvents {}
