using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// Computes MFCCs or log-mel energies: framing, DC removal, pre-emphasis, Hamming window, power spectrum, mel filterbank, energy
/// floor, logarithm and DCT. Frames are processed a <see cref="Panel"/> at a time, one in each column. Not thread-safe.
/// </summary>
internal sealed class MelAnalyzer
{
    // The VTLN warp is piecewise linear, and changes slope at this fraction of the Nyquist frequency.
    private const double WarpKnee = 0.8;

    // These keep the logarithm finite in silent audio, and in a band that is too narrow to hold an FFT bin.
    private const double MinFloorPower = 1e-20;
    private const double MinBandNoiseEnergy = 1e-3;

    private readonly FrontEndSettings settings;
    private readonly PowerSpectrum spectrum;
    private readonly float[] window;
    private readonly Matrix filterbank;
    private readonly Matrix dctMatrix;

    // The expected energy of each band for white noise of unit variance.
    private readonly float[] noiseEnergies;

    // Scratch space: one frame that reaches past an end of the signal, and a panel for each stage of the analysis.
    private readonly float[] edgeFrame;
    private readonly Panel frames, power, energies, cepstra;

    /// <param name="settings">The settings of the analysis.</param>
    /// <param name="warpFactor">The VTLN factor: the ratio of the speaker's formant frequencies to a model's.</param>
    public MelAnalyzer(FrontEndSettings settings, double warpFactor = 1)
    {
        this.settings = settings;
        int windowLength = settings.WindowLength;
        spectrum = new PowerSpectrum((int)BitOperations.RoundUpToPowerOf2((uint)windowLength));
        window = CreateHammingWindow(windowLength);
        filterbank = CreateFilterbank(settings, spectrum.BinCount, warpFactor);
        dctMatrix = CreateDctMatrix(settings.Cepstra, settings.MelBands);
        noiseEnergies = WhiteNoiseEnergies();
        edgeFrame = new float[windowLength];
        frames = new Panel(windowLength);
        power = new Panel(spectrum.BinCount);
        energies = new Panel(settings.MelBands);
        cepstra = new Panel(settings.Cepstra);
    }

    public FrontEndSettings Settings => settings;

    /// <summary>Computes all frames of a signal whose speech has the mean square <paramref name="speechPower"/>.</summary>
    public Matrix Analyze(ReadOnlySpan<float> samples, double speechPower)
    {
        var features = new Matrix(settings.FrameCount(samples.Length), settings.Dimension);
        Analyze(samples, 0, speechPower, features.Values);
        return features;
    }

    /// <summary>
    /// Fills <paramref name="features"/> with consecutive frames, the first of which begins at the sample
    /// <paramref name="start"/>. The signal is mirrored at its ends.
    /// </summary>
    public void Analyze(ReadOnlySpan<float> samples, int start, double speechPower, Span<float> features)
    {
        float[] panels = ComputeBandEnergies(samples, start, features.Length / settings.Dimension);
        EnergiesToFeatures(panels, speechPower, features);
    }

    /// <summary>
    /// Runs the analysis up to the filterbank, which is the part that does not need the speech level. Returns consecutive panels
    /// of band energies in a rented array, which must be passed to <see cref="EnergiesToFeatures"/>.
    /// </summary>
    public float[] ComputeBandEnergies(ReadOnlySpan<float> samples, int start, int frameCount)
    {
        float[] panels = ArrayPool<float>.Shared.Rent(Panel.PaddedWidth(frameCount) * energies.RowCount);
        for (int firstFrame = 0; firstFrame < frameCount; firstFrame += Panel.Width)
        {
            ExtractFrames(samples, start + (firstFrame * settings.FrameShift), Math.Min(Panel.Width, frameCount - firstFrame));
            PreEmphasizeAndWindow();
            spectrum.Compute(frames, power);
            MatrixProduct.Multiply(filterbank.View, power.View(power.RowCount), panels.AsSpan(firstFrame * energies.RowCount));
        }

        return panels;
    }

    /// <summary>
    /// Finishes the analysis with the energy floor, the logarithm and the DCT. <paramref name="panels"/> is the result of
    /// <see cref="ComputeBandEnergies"/> for as many frames as <paramref name="features"/> holds, and is returned to the pool.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EnergiesToFeatures(float[] panels, double speechPower, Span<float> features)
    {
        int dimension = settings.Dimension;
        int frameCount = features.Length / dimension;
        float floorPower = (float)Math.Max(speechPower * Math.Pow(10, -settings.FloorDecibels / 10), MinFloorPower);
        for (int firstFrame = 0; firstFrame < frameCount; firstFrame += Panel.Width)
        {
            panels.AsSpan(firstFrame * energies.RowCount, energies.Values.Length).CopyTo(energies.Values);
            AddNoiseFloor(floorPower);
            LogDomain.Log(energies.Values);
            MatrixProduct.Multiply(dctMatrix.View, energies.View(energies.RowCount), cepstra.Values);

            // Transpose the panel's columns into rows of the output.
            ReadOnlySpan<float> result = (settings.Cepstra > 0 ? cepstra : energies).Values;
            int framesInPanel = Math.Min(Panel.Width, frameCount - firstFrame);
            for (int frame = 0; frame < framesInPanel; frame++)
            {
                for (int i = 0; i < dimension; i++)
                {
                    features[((firstFrame + frame) * dimension) + i] = result[(i * Panel.Width) + frame];
                }
            }
        }

        ArrayPool<float>.Shared.Return(panels);
    }

    private static double HertzToMel(double hertz) => 1127 * Math.Log(1 + (hertz / 700));

    // Maps a speaker's frequency to the model's, both as fractions of the Nyquist frequency. Up to the knee it is divided by the
    // warp factor. Above the knee, a second straight line brings the Nyquist frequency back to itself.
    private static double InverseVtlnWarp(double relativeFrequency, double warpFactor)
    {
        if (relativeFrequency <= WarpKnee)
        {
            return relativeFrequency / warpFactor;
        }

        double warpedKnee = WarpKnee / warpFactor;
        return 1 - ((1 - relativeFrequency) * (1 - warpedKnee) / (1 - WarpKnee));
    }

    private static float[] CreateHammingWindow(int length) =>
        [.. Enumerable.Range(0, length).Select(i => (float)(0.54 - (0.46 * double.CosPi(2.0 * i / (length - 1)))))];

    // Returns a row of bin weights for each band. The filters are triangles, evenly spaced on the mel scale.
    private static Matrix CreateFilterbank(FrontEndSettings settings, int binCount, double warpFactor)
    {
        var filters = new Matrix(settings.MelBands, binCount);
        double nyquist = settings.SampleRate / 2.0;
        double lowMel = HertzToMel(settings.LowHertz);
        double melSpacing = (HertzToMel(settings.Bandwidth * nyquist) - lowMel) / (settings.MelBands + 1);
        for (int bin = 0; bin < binCount; bin++)
        {
            double hertz = warpFactor == 1
                ? nyquist * bin / (binCount - 1)
                : nyquist * InverseVtlnWarp(bin / (binCount - 1.0), warpFactor);

            // On this scale, band b rises from position b, peaks at b + 1 and ends at b + 2.
            double position = (HertzToMel(hertz) - lowMel) / melSpacing;
            for (int band = 0; band < settings.MelBands; band++)
            {
                filters[band, bin] = (float)Math.Max(0, 1 - Math.Abs(position - (band + 1)));
            }
        }

        return filters;
    }

    // Returns the first rows of the orthonormal DCT-II.
    private static Matrix CreateDctMatrix(int cepstrumCount, int bandCount)
    {
        var dct = new Matrix(cepstrumCount, bandCount);
        for (int cepstrum = 0; cepstrum < cepstrumCount; cepstrum++)
        {
            double scale = Math.Sqrt((cepstrum == 0 ? 1.0 : 2.0) / bandCount);
            for (int band = 0; band < bandCount; band++)
            {
                dct[cepstrum, band] = (float)(scale * double.CosPi(cepstrum * (band + 0.5) / bandCount));
            }
        }

        return dct;
    }

    // White noise of unit variance has the window's energy in every bin, times the power gain of the pre-emphasis filter.
    private float[] WhiteNoiseEnergies()
    {
        double emphasis = settings.PreEmphasis;
        double windowEnergy = window.Sum(value => (double)value * value);
        int binCount = filterbank.ColumnCount;
        var bandEnergies = new float[filterbank.RowCount];
        for (int band = 0; band < bandEnergies.Length; band++)
        {
            double bandGain = 0;
            for (int bin = 0; bin < binCount; bin++)
            {
                double emphasisGain = 1 + (emphasis * emphasis) - (2 * emphasis * double.CosPi(bin / (binCount - 1.0)));
                bandGain += filterbank[band, bin] * emphasisGain;
            }

            bandEnergies[band] = (float)(MinBandNoiseEnergy + (windowEnergy * bandGain));
        }

        return bandEnergies;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNoiseFloor(float floorPower)
    {
        for (int band = 0; band < energies.RowCount; band++)
        {
            var noise = new Vector<float>(floorPower * noiseEnergies[band]);
            foreach (ref Vector<float> bandEnergies in Simd.AsVectors(energies[band]))
            {
                bandEnergies += noise;
            }
        }
    }

    // Copies the samples under each frame's window into a column of the frames panel.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExtractFrames(ReadOnlySpan<float> samples, int start, int frameCount)
    {
        // A window is centred on its frame, and so begins before the frame does.
        int firstWindowStart = start + ((settings.FrameShift - window.Length) / 2);
        long lastWindowEnd = firstWindowStart + ((frameCount - 1L) * settings.FrameShift) + window.Length;
        if (frameCount == Panel.Width && firstWindowStart >= 0 && lastWindowEnd <= samples.Length)
        {
            frames.SetColumns(0, new MatrixView(samples[firstWindowStart..], frameCount, window.Length, settings.FrameShift));
            return;
        }

        Span<float> columns = frames.Values;
        for (int frame = 0; frame < Panel.Width; frame++)
        {
            // Spare columns repeat the last frame, so that they hold ordinary numbers.
            int windowStart = firstWindowStart + (Math.Min(frame, frameCount - 1) * settings.FrameShift);
            ReadOnlySpan<float> source = windowStart >= 0 && windowStart <= samples.Length - window.Length
                ? samples.Slice(windowStart, window.Length)
                : MirroredFrame(samples, windowStart);
            for (int i = 0; i < source.Length; i++)
            {
                columns[(i * Panel.Width) + frame] = source[i];
            }
        }
    }

    // Reads a window from the signal's mirrored extension, whose period is the signal followed by its reverse.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] MirroredFrame(ReadOnlySpan<float> samples, int windowStart)
    {
        long period = 2L * samples.Length;
        long position = ((windowStart % period) + period) % period;
        for (int i = 0; i < edgeFrame.Length; i++)
        {
            edgeFrame[i] = samples[(int)(position < samples.Length ? position : period - 1 - position)];
            position++;
            if (position == period)
            {
                position = 0;
            }
        }

        return edgeFrame;
    }

    // Removes each frame's mean, then applies pre-emphasis and the Hamming window. Each SIMD lane is one frame.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PreEmphasizeAndWindow()
    {
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(frames.Values);
        int vectorsPerRow = Panel.Width / Vector<float>.Count;
        var emphasis = new Vector<float>((float)settings.PreEmphasis);
        for (int column = 0; column < vectorsPerRow; column++)
        {
            Vector<float> sum = default;
            for (int index = column; index < values.Length; index += vectorsPerRow)
            {
                sum += values[index];
            }

            // The first sample serves as its own predecessor.
            Vector<float> mean = sum / window.Length;
            Vector<float> previous = values[column] - mean;
            for (int sample = 0, index = column; sample < window.Length; sample++, index += vectorsPerRow)
            {
                Vector<float> current = values[index] - mean;
                values[index] = (current - (emphasis * previous)) * window[sample];
                previous = current;
            }
        }
    }
}
