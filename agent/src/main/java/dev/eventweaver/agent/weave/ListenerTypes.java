package dev.eventweaver.agent.weave;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import net.bytebuddy.jar.asm.AnnotationVisitor;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * Tells listener classes from class files alone. A subclass is loaded before its superclass, and
 * loading that early would hide it from the transformer, so supertypes are read as resources.
 */
public final class ListenerTypes {
  private static final Map<String, ListenerTraits> ROOTS =
      Map.of(
          "dev/eventweaver/ApplicationListener", ListenerTraits.CORE,
          "dev/eventweaver/ApplicationEventPublisherAware", ListenerTraits.AWARE,
          "dev/eventweaver/EventListener", ListenerTraits.CORE,
          "org/springframework/context/ApplicationListener", ListenerTraits.SPRING,
          "org/springframework/context/event/EventListener", ListenerTraits.SPRING);

  private final WeakIdentityMap<ClassLoader, Known> loaders = new WeakIdentityMap<>();

  /** What is known about one loader, without a reference to it. */
  private static final class Known {
    final Map<String, ListenerTraits> classes = new ConcurrentHashMap<>();
    volatile boolean seesCore;
  }

  /** The traits of the class with this binary name. Nothing is loaded. */
  public ListenerTraits of(String name, ClassLoader loader) {
    return of(name.replace('.', '/'), loader, new HashSet<>());
  }

  ListenerTraits of(ClassReader reader, ClassLoader loader) {
    ListenerTraits traits = read(reader, loader, new HashSet<>());
    known(loader).classes.put(reader.getClassName(), traits);
    return traits;
  }

  /** Where core is out of sight no class is its listener, and most applications end here. */
  boolean seesCore(ClassLoader loader, byte @Nullable [] classFile) {
    Known known = known(loader);
    // A loader may gain core later, or serve classes but no resources.
    if (!known.seesCore
        && classFile != null
        && new String(classFile, ISO_8859_1).contains("dev/eventweaver/")) {
      known.seesCore =
          Classes.isVisible("dev/eventweaver/Events", loader)
              || !Classes.isVisible(new ClassReader(classFile).getClassName(), loader);
    }
    return known.seesCore;
  }

  private Known known(ClassLoader loader) {
    Known known = loaders.get(loader);
    if (known == null) {
      known = new Known();
      known.seesCore = Classes.isVisible("dev/eventweaver/Events", loader);
      known = loaders.putIfAbsent(loader, known);
    }
    return known;
  }

  /** The path guards against annotations that annotate each other. */
  private ListenerTraits of(@Nullable String name, ClassLoader loader, Set<String> path) {
    if (name == null || name.startsWith("java/") || name.startsWith("kotlin/")) {
      return ListenerTraits.NONE;
    }
    Map<String, ListenerTraits> classes = known(loader).classes;
    ListenerTraits traits = ROOTS.containsKey(name) ? ROOTS.get(name) : classes.get(name);
    if (traits != null) {
      return traits;
    }
    if (!path.add(name)) {
      return ListenerTraits.NONE;
    }
    try {
      byte[] bytes = Classes.bytes(name, loader);
      traits =
          bytes != null ? read(new ClassReader(bytes), loader, path) : seenInParents(name, loader);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      path.remove(name);
    }
    classes.put(name, traits);
    return traits;
  }

  /** A generated class has no class file, but it came past the transformer. */
  private ListenerTraits seenInParents(String name, ClassLoader loader) {
    for (ClassLoader parent = loader.getParent(); parent != null; parent = parent.getParent()) {
      ListenerTraits traits = known(parent).classes.get(name);
      if (traits != null) {
        return traits;
      }
    }
    return ListenerTraits.NONE;
  }

  private ListenerTraits read(ClassReader reader, ClassLoader loader, Set<String> path) {
    Annotations annotations = new Annotations();
    reader.accept(annotations, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
    ListenerTraits traits = of(reader.getSuperName(), loader, path).inherited();
    for (String implemented : reader.getInterfaces()) {
      traits = traits.plus(of(implemented, loader, path).inherited());
    }
    for (String annotation : annotations.relevant) {
      traits = traits.plus(of(annotation, loader, path));
    }
    for (String annotation : annotations.onStaticMethods) {
      if (of(annotation, loader, path).core()) {
        traits = traits.plus(ListenerTraits.STATICS);
      }
    }
    return traits;
  }

  /** Collects the annotations on a class's methods or, for an annotation type, on the type. */
  private static final class Annotations extends ClassVisitor {
    final Set<String> relevant = new HashSet<>();
    final Set<String> onStaticMethods = new HashSet<>();
    private boolean isAnnotation;

    Annotations() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visit(
        int version,
        int access,
        String name,
        @Nullable String signature,
        @Nullable String superName,
        String @Nullable [] interfaces) {
      isAnnotation = (access & Opcodes.ACC_ANNOTATION) != 0;
    }

    @Override
    public @Nullable AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
      if (isAnnotation && visible) {
        relevant.add(typeOf(descriptor));
      }
      return null;
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      Set<String> into = (access & Opcodes.ACC_STATIC) != 0 ? onStaticMethods : relevant;
      return new MethodVisitor(Opcodes.ASM9) {
        @Override
        public @Nullable AnnotationVisitor visitAnnotation(String annotation, boolean visible) {
          if (visible) {
            into.add(typeOf(annotation));
          }
          return null;
        }
      };
    }

    private static String typeOf(String descriptor) {
      return descriptor.substring(1, descriptor.length() - 1);
    }
  }
}
