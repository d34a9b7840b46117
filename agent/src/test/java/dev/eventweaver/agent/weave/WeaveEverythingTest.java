package dev.eventweaver.agent.weave;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Weaves every method and constructor of large real jars, and has the JVM verify the result. */
class WeaveEverythingTest {
  @ParameterizedTest
  @ValueSource(
      classes = {
        org.springframework.context.ApplicationContext.class,
        org.springframework.core.ResolvableType.class,
        org.assertj.core.api.Assertions.class,
        com.fasterxml.jackson.core.JsonFactory.class,
        picocli.CommandLine.class,
        kotlin.Unit.class
      })
  void noClassBreaks(Class<?> fromJar) throws Exception {
    Map<String, byte[]> original = new HashMap<>();
    try (ZipFile jar =
        new ZipFile(
            new File(fromJar.getProtectionDomain().getCodeSource().getLocation().toURI()))) {
      for (ZipEntry entry :
          jar.stream().filter(each -> each.getName().matches("[^-]*\\.class")).toList()) {
        original.put(
            entry.getName().replaceFirst("\\.class$", "").replace('/', '.'),
            jar.getInputStream(entry).readAllBytes());
      }
    }
    Map<String, byte[]> woven = new HashMap<>();
    original.forEach((name, bytes) -> woven.put(name, weave(bytes)));

    Set<String> verified = linkable(original);
    assertThat(verified.size()).isGreaterThan(150);
    assertThat(verified.stream().filter(name -> woven.get(name).length > original.get(name).length))
        .hasSizeGreaterThan(verified.size() / 2);
    verified.removeAll(linkable(woven));
    assertThat(verified).isEmpty();
  }

  private static byte[] weave(byte[] bytes) {
    JoinPoint point = new AdviceTable(() -> {}).add("test", (self, first, second) -> null);
    ClassReader reader = new ClassReader(bytes);
    List<MethodPoint> methods = new ArrayList<>();
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            JoinPoint.Style style = List.of(JoinPoint.Style.values()).get(methods.size() % 4);
            if (!name.equals("<init>")) {
              boolean fits =
                  switch (style) {
                    case ARGUMENT -> descriptor.startsWith("(L");
                    case REFUSAL -> descriptor.endsWith(")Z");
                    default -> true;
                  };
              methods.add(
                  new MethodPoint(name, descriptor, fits ? style : JoinPoint.Style.AROUND, point));
            }
            return null;
          }
        },
        ClassReader.SKIP_CODE);
    byte[] woven =
        new ClassWeaver(
                reader, methods, new ConstructorAdvice.Points(point, point, List.of(point, point)))
            .weave();
    return woven == null ? bytes : woven;
  }

  /** The classes that pass verification, which reflection forces. Some lack an optional library. */
  private static Set<String> linkable(Map<String, byte[]> classes) throws ClassNotFoundException {
    ClassLoader loader =
        new ClassLoader(WeaveEverythingTest.class.getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            byte[] bytes = classes.get(name);
            if (bytes == null) {
              return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : defineClass(name, bytes, 0, bytes.length);
          }
        };
    Set<String> linked = new TreeSet<>();
    for (String name : classes.keySet()) {
      try {
        assertThat(loader.loadClass(name).getDeclaredConstructors()).isNotNull();
        linked.add(name);
      } catch (NoClassDefFoundError optional) {
        // Any other linkage error fails the test.
      }
    }
    return linked;
  }
}
