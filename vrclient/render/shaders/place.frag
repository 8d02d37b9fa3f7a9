#include "light.glsl"
in vec3 world, normal, albedo, toEye;
out vec4 colour;

void main() {
    vec2 tile = normal.y > 0.5 ? world.xz : vec2(dot(world.xz, vec2(normal.z, -normal.x)) / 2.0, world.y);
    vec2 blur = fwidth(tile) + 1e-4;
    vec2 joint = clamp((0.01 - abs(fract(tile + 0.5) - 0.5)) / blur + 0.5, 0.0, 1.0) * min(0.02 / blur, 1.0);
    colour = vec4(lit(albedo * (1.0 - 0.4 * max(joint.x, joint.y)), normal, world, toEye, 0.0), 1.0);
}
