// For vertex shaders. Every thing is drawn once an eye, as consecutive instances.
#include "view.glsl"

int eyeIndex() { return gl_InstanceID % int(eyeCount); }
int thingIndex() { return gl_InstanceID / int(eyeCount); }

// Squeezes the eye's picture into its half of the canvas, and clips it at the middle.
vec4 inEye(vec4 clip) {
    float side = 2.0 * float(eyeIndex()) - 1.0;
    gl_ClipDistance[0] = eyeCount > 1.5 ? clip.w + side * clip.x : 1.0;
    if (eyeCount > 1.5) clip.x = 0.5 * (clip.x + side * clip.w);
    return clip;
}

vec4 project(vec3 world) { return inEye(viewProjection[eyeIndex()] * vec4(world, 1.0)); }
