//! The command line and the renderers of sos, for any language.
