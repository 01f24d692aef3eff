using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>Turns samples into log-mel energies or cepstra, a panel of frames at a time. Not thread-safe.</summary>
internal sealed class MelAnalyzer
{
    private const double WarpKnee = 0.8;

    private readonly FrontEndSettings settings;
    private readonly PowerSpectrum spectrum;
    private readonly float[] window, noiseEnergies, edgeFrame;
    private readonly Matrix filterbank, dctMatrix;
    private readonly Panel frames, power, energies, cepstra;

    /// <param name="settings">The front end.</param>
    /// <param name="warpFactor">How much higher the voice's resonances lie than a model expects.</param>
    public MelAnalyzer(FrontEndSettings settings, double warpFactor = 1)
    {
        this.settings = settings;
        int length = settings.WindowLength;
        spectrum = new PowerSpectrum((int)BitOperations.RoundUpToPowerOf2((uint)length));
        window = [.. Enumerable.Range(0, length).Select(i => (float)(0.54 - (0.46 * double.CosPi(2.0 * i / (length - 1)))))];
        filterbank = CreateFilterbank(settings, spectrum.BinCount, warpFactor);
        dctMatrix = CreateDctMatrix(settings.Cepstra, settings.MelBands);
        noiseEnergies = WhiteNoiseEnergies();
        edgeFrame = new float[length];
        (frames, power) = (new Panel(length), new Panel(spectrum.BinCount));
        (energies, cepstra) = (new Panel(settings.MelBands), new Panel(settings.Cepstra));
    }

    public FrontEndSettings Settings => settings;

    /// <summary>All frames of a signal whose speech has the mean square <paramref name="speechPower"/>.</summary>
    public Matrix Analyze(ReadOnlySpan<float> samples, double speechPower)
    {
        var features = new Matrix(settings.FrameCount(samples.Length), settings.Dimension);
        Analyze(samples, 0, speechPower, features.Values);
        return features;
    }

    /// <summary>
    /// Fills <paramref name="features"/> with consecutive frames, the first of which stands for the samples from
    /// <paramref name="start"/>. The signal is mirrored at its ends.
    /// </summary>
    public void Analyze(ReadOnlySpan<float> samples, int start, double speechPower, Span<float> features) =>
        EnergiesToFeatures(ComputeBandEnergies(samples, start, features.Length / settings.Dimension), speechPower, features);

    /// <summary>
    /// The part of the analysis that does not need the level: panels of band energies for that many frames, in a rented array.
    /// </summary>
    public float[] ComputeBandEnergies(ReadOnlySpan<float> samples, int start, int frameCount)
    {
        float[] panels = ArrayPool<float>.Shared.Rent(Panel.PaddedWidth(frameCount) * energies.RowCount);
        for (int first = 0; first < frameCount; first += Panel.Width)
        {
            ExtractFrames(samples, start + (first * settings.FrameShift), Math.Min(Panel.Width, frameCount - first));
            PreEmphasizeAndWindow();
            spectrum.Compute(frames, power);
            MatrixProduct.Multiply(filterbank.View, power.View(power.RowCount), panels.AsSpan(first * energies.RowCount));
        }

        return panels;
    }

    /// <summary>
    /// The rest of the analysis, from the <see cref="ComputeBandEnergies"/> of as many frames, which it returns to the pool.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EnergiesToFeatures(float[] panels, double speechPower, Span<float> features)
    {
        int dimension = settings.Dimension, total = features.Length / dimension;
        float floor = (float)Math.Max(speechPower * Math.Pow(10, -settings.FloorDecibels / 10), 1e-20);
        for (int first = 0; first < total; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, total - first);
            panels.AsSpan(first * energies.RowCount, energies.Values.Length).CopyTo(energies.Values);
            for (int band = 0; band < energies.RowCount; band++)
            {
                var noise = new Vector<float>(floor * noiseEnergies[band]);
                foreach (ref Vector<float> some in Simd.AsVectors(energies[band]))
                {
                    some += noise;
                }
            }

            LogDomain.Log(energies.Values);
            MatrixProduct.Multiply(dctMatrix.View, energies.View(energies.RowCount), cepstra.Values);
            ReadOnlySpan<float> result = (settings.Cepstra > 0 ? cepstra : energies).Values;
            for (int frame = 0; frame < count; frame++)
            {
                for (int i = 0; i < dimension; i++)
                {
                    features[((first + frame) * dimension) + i] = result[(i * Panel.Width) + frame];
                }
            }
        }

        ArrayPool<float>.Shared.Return(panels);
    }

    private static double HertzToMel(double hertz) => 1127 * Math.Log(1 + (hertz / 700));

    // Frequencies, as shares of the highest, are divided by the warp up to a knee. Above it they make up the lost ground.
    private static double InverseVtlnWarp(double relativeFrequency, double warpFactor) =>
        relativeFrequency <= WarpKnee ? relativeFrequency / warpFactor : 1 - ((1 - relativeFrequency) * (1 - (WarpKnee / warpFactor)) / (1 - WarpKnee));

    private static Matrix CreateFilterbank(FrontEndSettings settings, int bins, double warpFactor)
    {
        var filters = new Matrix(settings.MelBands, bins);
        double nyquist = settings.SampleRate / 2.0, low = HertzToMel(settings.LowHertz);
        double spacing = (HertzToMel(settings.Bandwidth * nyquist) - low) / (settings.MelBands + 1);
        for (int bin = 0; bin < bins; bin++)
        {
            double hertz = warpFactor == 1 ? nyquist * bin / (bins - 1) : nyquist * InverseVtlnWarp(bin / (bins - 1.0), warpFactor);
            double position = (HertzToMel(hertz) - low) / spacing;
            for (int band = 0; band < settings.MelBands; band++)
            {
                filters[band, bin] = (float)Math.Max(0, 1 - Math.Abs(position - (band + 1)));
            }
        }

        return filters;
    }

    // The orthonormal DCT-II.
    private static Matrix CreateDctMatrix(int cepstra, int bands)
    {
        var cosines = new Matrix(cepstra, bands);
        for (int k = 0; k < cepstra; k++)
        {
            for (int band = 0; band < bands; band++)
            {
                cosines[k, band] = (float)(Math.Sqrt((k == 0 ? 1.0 : 2.0) / bands) * double.CosPi(k * (band + 0.5) / bands));
            }
        }

        return cosines;
    }

    // What each band expects from white noise of unit variance. The constant serves bands too narrow to hold a bin.
    private float[] WhiteNoiseEnergies()
    {
        double emphasis = settings.PreEmphasis, windowEnergy = window.Sum(value => (double)value * value);
        double Gain(int bin) => 1 + (emphasis * emphasis) - (2 * emphasis * double.CosPi(bin / (filterbank.ColumnCount - 1.0)));
        return [.. Enumerable.Range(0, filterbank.RowCount).Select(band =>
            (float)(1e-3 + (windowEnergy * Enumerable.Range(0, filterbank.ColumnCount).Sum(bin => filterbank[band, bin] * Gain(bin)))))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExtractFrames(ReadOnlySpan<float> samples, int start, int count)
    {
        int first = start + ((settings.FrameShift - window.Length) / 2);
        if (count == Panel.Width && first >= 0 && first + ((count - 1L) * settings.FrameShift) + window.Length <= samples.Length)
        {
            frames.SetColumns(0, new MatrixView(samples[first..], count, window.Length, settings.FrameShift));
            return;
        }

        Span<float> columns = frames.Values;
        for (int frame = 0; frame < Panel.Width; frame++)
        {
            // Spare columns repeat the last frame, so that they hold ordinary numbers.
            int from = first + (Math.Min(frame, count - 1) * settings.FrameShift);
            ReadOnlySpan<float> source = from >= 0 && from <= samples.Length - window.Length
                ? samples.Slice(from, window.Length)
                : MirroredFrame(samples, from);
            for (int i = 0; i < source.Length; i++)
            {
                columns[(i * Panel.Width) + frame] = source[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] MirroredFrame(ReadOnlySpan<float> samples, int from)
    {
        long period = 2L * samples.Length, at = ((from % period) + period) % period;
        for (int i = 0; i < edgeFrame.Length; i++, at = at + 1 < period ? at + 1 : 0)
        {
            edgeFrame[i] = samples[(int)(at < samples.Length ? at : period - 1 - at)];
        }

        return edgeFrame;
    }

    // Removes each frame's mean, then applies pre-emphasis and the Hamming window.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PreEmphasizeAndWindow()
    {
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(frames.Values);
        int stride = Panel.Width / Vector<float>.Count;
        var emphasis = new Vector<float>((float)settings.PreEmphasis);
        for (int column = 0; column < stride; column++)
        {
            Vector<float> sum = default;
            for (int at = column; at < values.Length; at += stride)
            {
                sum += values[at];
            }

            Vector<float> mean = sum / window.Length, previous = values[column] - mean;
            for (int i = 0, at = column; i < window.Length; i++, at += stride)
            {
                Vector<float> current = values[at] - mean;
                values[at] = (current - (emphasis * previous)) * window[i];
                previous = current;
            }
        }
    }
}
