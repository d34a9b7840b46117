package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import java.io.ByteArrayOutputStream;
import java.io.CharArrayWriter;
import java.io.StringWriter;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.nio.Buffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.security.MessageDigest;
import java.security.Signature;
import java.text.Collator;
import java.text.Format;
import java.util.Calendar;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Checksum;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one thread local, over all threads, and whether a value of it is context from
 * the publisher or scratch that any thread would make for itself. It does not refer to the thread
 * local.
 */
final class ThreadLocalUsage {
  enum Reading {
    HARMLESS,
    UNCLEAR,
    CONTEXT
  }

  /** The kind of a value, as far as that matters here. */
  enum Value {
    SCRATCH,
    CONSTANT,
    EMPTY,
    FILLED,
    OTHER;

    private static final List<Class<?>> TOOLS =
        List.of(
            StringBuilder.class,
            StringBuffer.class,
            StringWriter.class,
            CharArrayWriter.class,
            ByteArrayOutputStream.class,
            Buffer.class,
            Format.class,
            Collator.class,
            Calendar.class,
            Matcher.class,
            Random.class,
            SplittableRandom.class,
            MessageDigest.class,
            Signature.class,
            Checksum.class,
            Deflater.class,
            Inflater.class,
            CharsetEncoder.class,
            CharsetDecoder.class,
            SoftReference.class);
    private static final Pattern TOOL_NAMES =
        Pattern.compile("javax\\.crypto\\.(Cipher|Mac)|com\\.sun\\.org\\.apache\\..*");

    private static final ClassValue<Boolean> IS_TOOL =
        new ClassValue<>() {
          @Override
          protected Boolean computeValue(Class<?> type) {
            return (type.isArray() && type.getComponentType().isPrimitive())
                || TOOLS.stream().anyMatch(each -> each.isAssignableFrom(type))
                || TOOL_NAMES.matcher(type.getName()).matches();
          }
        };

    static Value of(Object value, boolean constant) {
      Class<?> type = value.getClass();
      if (constant) {
        return CONSTANT;
      }
      // Only the JDK's plain containers are asked; another's isEmpty might load something.
      if (type.getName().startsWith("java.util.")
          && !type.getName().startsWith("java.util.Collections$")) {
        if (value instanceof Map<?, ?> map) {
          return map.isEmpty() ? EMPTY : FILLED;
        } else if (value instanceof Collection<?> items) {
          return items.isEmpty() ? EMPTY : FILLED;
        }
      }
      return IS_TOOL.get(type) ? SCRATCH : OTHER;
    }
  }

  /** A value that a listener set and did not take back. */
  record Leftover(ListenerEvidence listener, WeakReference<Object> value, String place) {}

  /** Null until it is first used in a delivery. */
  volatile @Nullable ThreadLocalOwner owner;

  /** Whether its owner is known, and needs no watching. */
  volatile boolean harmless;

  /** Whether its class makes an initial value. Known with the owner. */
  volatile boolean hasInitialValue;

  /** Whether its reader also sets it, as to make a value on demand. Null until that is known. */
  volatile @Nullable Boolean fillsItself;

  volatile @Nullable Leftover leftover;
  volatile boolean initialValueSeen;

  // What code outside all deliveries was seen to do.
  volatile boolean read;
  volatile boolean set;
  volatile boolean cleared;

  boolean isFilledByReader() {
    return Boolean.TRUE.equals(fillsItself);
  }

  /**
   * Judges a value that was on the thread before a delivery. The check may have begun after it was
   * put there, and a holder is filled without any {@code set}, so seeing none proves nothing.
   *
   * @param refills whether a thread without a value gets one by itself
   * @param handedDown whether an enclosing delivery set it
   */
  Reading judge(Value value, ListenerEvidence reader, boolean refills, boolean handedDown) {
    Leftover left = leftover;
    boolean own = left != null && left.listener == reader;
    boolean setByOthers = set || handedDown || (left != null && !own);
    if (!refills) {
      return setByOthers || (!own && value != Value.SCRATCH) ? Reading.CONTEXT : Reading.HARMLESS;
    }
    // What a reader sets itself is most likely its refill, unless that is a constant or is removed.
    if (setByOthers && (!isFilledByReader() || cleared || value == Value.CONSTANT)) {
      return Reading.CONTEXT;
    }
    return switch (value) {
      case SCRATCH, EMPTY -> Reading.HARMLESS;
      case CONSTANT -> own || initialValueSeen ? Reading.HARMLESS : Reading.UNCLEAR;
      case FILLED -> read ? Reading.CONTEXT : Reading.HARMLESS;
      case OTHER -> !read ? Reading.HARMLESS : cleared ? Reading.CONTEXT : Reading.UNCLEAR;
    };
  }
}
