// Every shader begins with this, since GLSL ES would otherwise choose the precision, or demand one.
#ifdef GL_ES
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp sampler3D;
precision highp usampler3D;
#endif
