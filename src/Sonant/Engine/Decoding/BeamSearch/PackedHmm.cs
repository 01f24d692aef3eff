using System.Runtime.Intrinsics;

namespace Sonant.Decoding;

/// <summary>
/// A context-dependent phone's HMM, laid out so that <see cref="BeamSearch"/> updates all its states with one vector operation.
/// Lane 0 is the non-emitting entry, and lanes 1 to 3 are the states. Log probabilities are natural logs.
/// </summary>
/// <param name="LogLoop">The log probability of staying in each lane.</param>
/// <param name="LogAdvance">The log probability of arriving in each lane from the one before, or log zero if unused.</param>
/// <param name="FirstState">The tied state of lane 1.</param>
/// <param name="SecondState">The tied state of lane 2. A shorter HMM repeats its last state.</param>
/// <param name="ThirdState">The tied state of lane 3. A shorter HMM repeats its last state.</param>
/// <param name="LogExit">The log probability of leaving the last state.</param>
internal readonly record struct PackedHmm(
    Vector128<float> LogLoop, Vector128<float> LogAdvance, int FirstState, int SecondState, int ThirdState, float LogExit)
{
    public const int MaxStateCount = 3;
}
