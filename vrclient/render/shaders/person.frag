#include "light.glsl"
in vec3 world, normal, toEye;
in vec4 surface;
out vec4 colour;

void main() {
    colour = vec4(lit(surface.rgb, normalize(normal), world, toEye, surface.a), 1.0);
}
