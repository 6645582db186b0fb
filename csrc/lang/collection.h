// Sets and maps are not primitive. They are recognised by the shapes of their only cases:
//
//   syntax set<T> = `{ T* }     syntax pair<T, U> = T `: U     syntax map<T, U> = set<pair<T, U>>
#ifndef P4SPECTEC_LANG_COLLECTION_H
#define P4SPECTEC_LANG_COLLECTION_H

#include "lang/spec.h"

// Both return NULL for any other type.
const Case *set_case(Spec *spec, Type *type);
const Case *pair_case(Spec *spec, Type *type);
Type *set_element(Spec *spec, const Case *set);

Value build_case(Heap *heap, const Case *constructor, const Value *slots);

#endif
