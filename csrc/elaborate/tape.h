// A tape holds parsed definitions as bytes, so that a cache can spare the next load the parsing,
// which takes nine tenths of its time. Only the build that wrote a tape can read it.
//
// It is a run of numbers, seven bits to a byte. A symbol is its number on the tape, and where it
// first occurs, also its length and bytes.
#ifndef P4SPECTEC_ELABORATE_TAPE_H
#define P4SPECTEC_ELABORATE_TAPE_H

#include "elaborate/el.h"

// Set `bytes.arena`, and leave the rest zero.
typedef struct Recorder {
  Buffer bytes;
  Table numbers;
} Recorder;

void record_definition(Recorder *recorder, Spec *spec, const Definition *definition);

typedef struct Player {
  Spec *spec;
  const char *next, *end;
  // For `symbols`.
  Arena *arena;
  VECTOR(const Symbol *) symbols;
} Player;

// In the heap's scratch arena. Returns NULL at the end.
Definition *play_definition(Player *player);

#endif
