package dev.cinch.quarkus.deployment;

import dev.cinch.compression.CompressionHandler;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Has Quarkus call {@code CompressionHandler.wrap} on its router, for which it has no hook. Then no
 * final field needs to change at run time. Should a later Quarkus lack the method that this goes
 * by, the handler still reaches the response by reflection.
 */
final class RouterWrapping extends ClassVisitor {
  static final String CLASS = "io.quarkus.vertx.http.runtime.options.HttpServerCommonHandlers";

  private static final String HANDLER = "Lio/vertx/core/Handler;";
  // applyProxy(config, router, vertx) is the first thing that Quarkus puts around its router.
  private static final String METHOD = "applyProxy";
  private static final String ARGUMENTS = "(Lio/quarkus/vertx/http/runtime/ProxyConfig;" + HANDLER;
  private static final int ROUTER = 1;

  RouterWrapping(ClassVisitor next) {
    super(Opcodes.ASM9, next);
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    if (!name.equals(METHOD)
        || !descriptor.startsWith(ARGUMENTS)
        || (access & Opcodes.ACC_STATIC) == 0) {
      return method;
    }
    return new MethodVisitor(Opcodes.ASM9, method) {
      @Override
      public void visitCode() {
        super.visitCode();
        visitVarInsn(Opcodes.ALOAD, ROUTER);
        visitMethodInsn(
            Opcodes.INVOKESTATIC,
            CompressionHandler.class.getName().replace('.', '/'),
            "wrap",
            "(" + HANDLER + ")" + HANDLER,
            true);
        visitVarInsn(Opcodes.ASTORE, ROUTER);
      }
    };
  }
}
