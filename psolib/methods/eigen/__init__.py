"""The default method: three kinds of swarm that learn their axes, and take turns.

Chapter 14 builds it. Read the files in this order.

=============  ===============================================================================
``cloud``      The velocity rule, along the axes that `psolib.parts.axes` learns
``model``      A quadratic fit to the costs, which suggests points and stretches the axes
``progress``   Whether a swarm has settled (its costs agree) or is stale (g no longer gains)
``relay``      What a kind of swarm is, whose turn comes next, and when a quick one is overdue
``quick``      A few particles and the model, for smooth valleys
``forgetful``  An evolution strategy, for a bowl under ripples
``patient``    Differential evolution, for scattered dips
``method``     The settings, and the three lines that change a spent swarm for its heir
=============  ===============================================================================

A quick swarm is two classes: `Scouts`, its first points, and `Quick`, the few of them that fly.
`Zoom` takes the place of the first scouts if the user's guess is good.

=========  ==================================  ==========================================
kind       is spent                            and its heir is
=========  ==================================  ==========================================
Scouts     at once                             Quick, with the best few
Zoom       when the guess is met, or too near  Quick, around the guess
Quick      when stale or overdue               Scattered, or around g for a second try
Forgetful  when few are left                   Quick, with those few
Patient    when settled                        Scattered
=========  ==================================  ==========================================

`Scattered` stands for new particles that have no costs yet. It is never spent: when the costs
arrive it calls `Eigen.start`, which puts in its place the kind whose turn it is.
"""

from psolib.methods.eigen.method import Eigen

__all__ = ["Eigen"]
