namespace Sonant.Hmm;

/// <summary>The left-to-right HMMs of all phones: everything that a search needs apart from the scores.</summary>
internal sealed class HmmSet
{
    /// <param name="phones">The units.</param>
    /// <param name="tree">Their tied states.</param>
    /// <param name="loopProbabilities">For each tied state, the probability of staying in it for another frame.</param>
    public HmmSet(PhoneSet phones, ContextTree tree, float[] loopProbabilities)
    {
        (Phones, Tree, LoopProbabilities) = (phones, tree, loopProbabilities);
        LogLoop = [.. loopProbabilities.Select(loop => MathF.Log(loop))];
        LogExit = [.. loopProbabilities.Select(loop => MathF.Log(1 - loop))];
    }

    public PhoneSet Phones { get; }

    public ContextTree Tree { get; }

    public int StatesPerPhone => Tree.StatesPerPhone;

    public float[] LoopProbabilities { get; }

    public float[] LogLoop { get; }

    public float[] LogExit { get; }

    /// <summary>States are numbered by phone, so those of silence come before this one and those of speech after it.</summary>
    public int FillerState => Tree.StateOf(Neighbour.Pause, PhoneSet.Filler, Neighbour.Pause, 0);

    /// <summary>HMMs in which every phone lasts eight frames on average.</summary>
    public static HmmSet Untrained(PhoneSet phones, ContextTree tree) =>
        new(phones, tree, [.. Enumerable.Repeat(1 - (tree.StatesPerPhone / 8f), tree.StateCount)]);
}
