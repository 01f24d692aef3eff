namespace Sonant.Hmm;

/// <summary>
/// The posterior probability, <paramref name="Weight"/>, that a frame was in a tied state. A best path gives each frame one
/// occupancy of weight 1.
/// </summary>
internal readonly record struct Occupancy(int Frame, int State, float Weight);
