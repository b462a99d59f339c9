/* The probability that a frame on a link misses a deadline, or is lost. */
#pragma once

#include "analytic/survey.h"

/* P(delay > deadline), or the same of the response time, on a stable link with Poisson arrivals. It is known
 * for one class of single frames, if their times are all one constant, or if they and the repairs after
 * breakdowns are exponential or Erlang. Otherwise it is NAN. */
double lw_tail_get_miss(const LwSurvey *survey, double deadline, gboolean on_response);

/* The share of the frames that find the buffer full. It is known for the M/M/1/K queue: one station, whose
 * single Poisson frames all have one exponential time. Otherwise it is NAN. */
double lw_tail_get_loss(const LwSurvey *survey);
