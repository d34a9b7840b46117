package dev.eventweaver.recording;

import dev.eventweaver.ApplicationEvents;
import dev.eventweaver.declaration.ListenerClass;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Keeps a recording open from before a test's set-up until after its tear-down. */
public final class RecordingExtension
    implements BeforeEachCallback, AfterEachCallback, ParameterResolver {
  @Override
  public void beforeEach(ExtensionContext context) throws IllegalAccessException {
    Recording recording = new Recording();
    store(context).put(Recording.class, recording);
    for (Object test : context.getRequiredTestInstances().getAllInstances()) {
      for (Class<?> type : ListenerClass.hierarchyOf(test.getClass())) {
        for (Field field : type.getDeclaredFields()) {
          if (field.getType() == ApplicationEvents.class
              && !Modifier.isStatic(field.getModifiers())) {
            field.setAccessible(true);
            field.set(test, recording);
          }
        }
      }
    }
    recording.start();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Recording recording = store(context).remove(Recording.class, Recording.class);
    if (recording != null) {
      recording.stop();
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == ApplicationEvents.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Recording recording = store(context).get(Recording.class, Recording.class);
    if (recording == null) {
      throw new ParameterResolutionException(
          "Events are recorded for one test at a time. Take ApplicationEvents in a field, or as a"
              + " parameter of a test, @BeforeEach or @AfterEach method.");
    }
    return recording;
  }

  private static ExtensionContext.Store store(ExtensionContext context) {
    return context.getStore(ExtensionContext.Namespace.create(RecordingExtension.class));
  }
}
