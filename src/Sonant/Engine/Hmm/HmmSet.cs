namespace Sonant.Hmm;

/// <summary>
/// The left-to-right HMMs of all phones, with their tied states and transition probabilities: everything that a search needs
/// apart from the acoustic scores. A state either loops or exits to the next; none is skipped.
/// </summary>
internal sealed class HmmSet
{
    private const float UntrainedFramesPerPhone = 8;

    public HmmSet(PhoneSet phones, ContextTree tree, float[] loopProbabilities)
    {
        Phones = phones;
        Tree = tree;
        LoopProbabilities = loopProbabilities;
        LogLoop = [.. loopProbabilities.Select(loop => MathF.Log(loop))];
        LogExit = [.. loopProbabilities.Select(loop => MathF.Log(1 - loop))];
    }

    public PhoneSet Phones { get; }

    public ContextTree Tree { get; }

    public int StatesPerPhone => Tree.StatesPerPhone;

    /// <summary>Each tied state's probability of staying for another frame.</summary>
    public float[] LoopProbabilities { get; }

    /// <summary>The natural log of each tied state's probability of staying.</summary>
    public float[] LogLoop { get; }

    /// <summary>The natural log of each tied state's probability of leaving.</summary>
    public float[] LogExit { get; }

    /// <summary>
    /// The filler's one tied state. States are numbered by phone, so those of silence come before it and those of speech after.
    /// </summary>
    public int FillerState => Tree.StateOf(Neighbour.Pause, PhoneSet.Filler, Neighbour.Pause, 0);

    /// <summary>HMMs in which every phone lasts <see cref="UntrainedFramesPerPhone"/> frames on average.</summary>
    public static HmmSet Untrained(PhoneSet phones, ContextTree tree)
    {
        float loopProbability = 1 - (tree.StatesPerPhone / UntrainedFramesPerPhone);
        return new HmmSet(phones, tree, [.. Enumerable.Repeat(loopProbability, tree.StateCount)]);
    }
}
